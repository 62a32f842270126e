"""The leaderboard: every method on every problem, each replicate with a pool of its own."""
