"""The colours that figures and pages share."""

INK, GREY, PALE = "#1c1c1c", "#777777", "#dddddd"
BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
