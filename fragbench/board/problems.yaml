# The leaderboard's problems. A case is "RESPONSE IM LIMIT": q90 is the demand that 90% of the
# motions stay below, a number is a demand, and no limit is a collapse.
#
# No structure, table or seed is in both sets. Tune on the development set only. Once the held-out
# set has steered a change, move it there and draw another.

motions:
  generated:
    overrides: [pool.reference_size=100000, pool.per_replicate=10000]
    quick: [pool.size=8000, pool.test_size=1000, pool.reference_size=8000, pool.per_replicate=2000]
  generated_1:
    overrides: [pool.reference_size=100000, pool.per_replicate=10000, seed=1]
  p695:
    path: sets/p695
    overrides: [motions=scaled, pool.size=4400, pool.per_replicate=all]
    quick: [pool.size=1760]
  ngaw2:
    path: sets/ngaw2_pairs.zip
    overrides: [motions=scaled, pool.size=16000, pool.per_replicate=all]

structures:
  oscillator_2hz: [structure=leaderboard/oscillator_2hz]
  oscillator_5hz: [structure=oscillator]
  oscillator_8hz: [structure=leaderboard/oscillator_8hz]
  building_3: [structure=shear_building]
  piping: [structure=piping]
  degrading_oscillator: [structure=degrading_oscillator]
  degrading_frame_5: [structure=degrading_frame]
  # Held out
  building_6:
    - structure=shear_building
    - structure.storeys=6
    - structure.stiffness=[3e8,3e8,2.5e8,2.5e8,1.8e8,1.2e8]
    - structure.yield_drift=0.0025
    - structure.hardening=0.08
    - structure.damping=0.03
  pinched_oscillator:
    - structure=degrading_oscillator
    - structure.hysteresis=pinched
    - structure.frequency=3
    - structure.yield_displacement=0.007
    - structure.plastic_displacement=0.02
    - structure.post_capping_displacement=0.04
    - structure.ultimate_displacement=0.07
    - structure.stability=0.01
  pinched_frame_3:
    - structure=degrading_frame
    - structure.hysteresis=pinched
    - structure.storeys=3
    - structure.stiffness=[2.2e8,2e8,1.4e8]
    - structure.yield_drift=0.0025
    - structure.plastic_drift=0.008
  degrading_frame_8:
    - structure=degrading_frame
    - structure.storeys=8
    - structure.stiffness=[2.4e8,2.4e8,2.2e8,2e8,1.8e8,1.5e8,1.2e8,0.9e8]
    - structure.yield_drift=0.0035
    - structure.damping=0.03

# Other people's simulations, but for the first. The folder's index credits their authors.
tables:
  prototype_frame:
    path: simulations/degrading_frame.csv
    columns: {collapse: drift}
    overrides: ["structure.features=[pga,pgv,'psa_*']", pool.per_replicate=all]
  wood_2_small: &wood
    path: simulations/woodframe_s2_48x32_high.csv
    columns: {floor_acceleration: pfa_g, psa: sa_t1_g, pga: pga_g}
    overrides: ["structure.features=[pgv_m_s,cav_m_s,'sa_*']", pool.per_replicate=all]
  wood_2_large: {<<: *wood, path: simulations/woodframe_s2_96x48_high.csv}
  wood_4: {<<: *wood, path: simulations/woodframe_s4_96x48_high.csv}
  wood_4_strong: {<<: *wood, path: simulations/woodframe_s4_96x48_veryhigh.csv}
  steel_braced_3: &steel
    path: simulations/steel_msa_scbf_3_ii.csv
    columns: {collapse: drift, psa: sa_t1_g}
    overrides:
      - structure.features=[pga_g,pgv_m_s,'sa_*s_g']
      - structure.record=record
      - pool.per_replicate=all
  steel_restrained_3: {<<: *steel, path: simulations/steel_msa_brbf_3_iv.csv}
  steel_moment_3: {<<: *steel, path: simulations/steel_msa_smrf_3_iv.csv}
  steel_moment_9: {<<: *steel, path: simulations/steel_msa_smrf_9_ii.csv}
  concrete_frame_3: &concrete
    path: simulations/rc_ida_RC_3S_Dr10.csv
    columns: {psa: sa_t1_g}
    overrides:
      - structure.features=[pga_g,pgv_m_s,cav_m_s,'sa_*']
      - structure.record=record
      - structure.scale=scale
      - structure.ida=true
      - structure.highest_im=2.85  # nine records in ten have collapsed by then
      - pool.per_replicate=all
  concrete_wall_10: {<<: *concrete, path: simulations/rc_ida_RCW_10S_15DL.csv}

development:
  - &original
    structure: oscillator_2hz
    motions: generated
    original: true
    cases: [drift pga q75, drift pga q90, drift pga q99, drift psa q75, drift psa q90, drift psa q99]
  - {<<: *original, structure: oscillator_5hz, quick: [drift pga q90, drift psa q90]}
  - {<<: *original, structure: oscillator_8hz}
  - {<<: *original, structure: building_3}
  - {<<: *original, structure: piping}
  - structure: building_3
    motions: generated
    cases: [floor_acceleration pga q90, residual_drift psa q90]
  - structure: degrading_oscillator
    motions: generated
    cases: [collapse psa, drift pga q75, residual_drift psa q90]
    quick: [collapse psa]
  - structure: degrading_frame_5
    motions: generated
    cases:
      [collapse psa, collapse pga, drift psa q90, floor_acceleration psa q90, residual_drift pga q90]
    quick: [collapse pga, floor_acceleration psa q90, residual_drift pga q90]
  - structure: degrading_oscillator
    motions: p695
    cases: [collapse psa, residual_drift psa 0.01]
  - structure: degrading_frame_5
    motions: p695
    cases: [collapse psa, collapse pga, drift psa 0.01, floor_acceleration pga 6]
    quick: [collapse psa]
  - structure: prototype_frame
    cases:
      - collapse psa 0.099
      - collapse pga 0.099
      - residual_drift psa 0.0025
      - residual_drift pga 0.0025
      - drift psa 0.01
      - floor_acceleration psa 8.5
  - structure: wood_2_small
    cases: [drift psa 0.002, floor_acceleration pga 0.5]
    quick: [drift psa 0.002]
  - structure: steel_braced_3
    cases: [drift psa 0.02, collapse psa 0.06, residual_drift psa 0.005]
    quick: [residual_drift psa 0.005]
  - structure: concrete_frame_3
    cases: [drift psa 0.02]

held-out:
  - structure: building_6
    motions: generated_1
    cases: [drift psa q90, drift pga q99, floor_acceleration psa q90, residual_drift pga q90]
  - structure: pinched_oscillator
    motions: generated_1
    cases: [collapse pga, drift psa q75]
  - structure: pinched_frame_3
    motions: generated_1
    cases: [collapse psa, floor_acceleration pga q75, residual_drift psa q90]
  - structure: pinched_oscillator
    motions: ngaw2
    cases: [collapse psa, residual_drift pga 0.005]
  - structure: degrading_frame_8
    motions: ngaw2
    cases: [collapse psa, drift psa 0.01, floor_acceleration pga 5, residual_drift psa 0.003]
  - structure: wood_2_large
    cases: [drift psa 0.005]
  - structure: wood_4
    cases: [drift psa 0.005, floor_acceleration pga 0.5]
  - structure: wood_4_strong
    cases: [drift pga 0.005]
  - structure: steel_restrained_3
    cases: [drift psa 0.02, collapse psa 0.06, residual_drift psa 0.005]
  - structure: steel_moment_3
    cases: [drift psa 0.02, residual_drift psa 0.005]
  - structure: steel_moment_9
    cases: [collapse psa 0.06, residual_drift psa 0.005]
  - structure: concrete_wall_10
    cases: [drift psa 0.02]
