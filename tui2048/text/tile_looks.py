"""How tiles look, both on the screens and in the environments' frames."""

FONT = (
    "### ##. ### ### #.# ### ### ### ### ###",
    "#.# .#. ..# ..# #.# #.. #.. ..# #.# #.#",
    "#.# .#. ### ### ### ### ### ..# ### ###",
    "#.# .#. #.. ..# ..# ..# #.# ..# #.# ..#",
    "### ### ### ### ..# ### ### ..# ### ###",
)
"""The digits from 0 to 9, side by side."""

# Small tiles go from beige to red. Large tiles go round the colour wheel, because a player must
# tell them apart at a glance.
TILE_COLOURS = (
    "#ece4d8 #4a4038",
    "#e8d3a4 #4a3a22",
    "#f6b26b #42240a",
    "#f58f54 #3d1a06",
    "#f0705c #33100a",
    "#c8363c #ffffff",
    "#f5d44e #403200",
    "#a9d25b #1f3306",
    "#4fc59a #07301f",
    "#54b6e6 #06263a",
    "#3f62d6 #ffffff",
    "#8447cf #ffffff",
    "#bf2f86 #ffffff",
)
"""The background and the foreground of each tile from 2 to 8192."""

DARK_FRAME, DARK_EMPTY = "#26272d", "#383a42"
