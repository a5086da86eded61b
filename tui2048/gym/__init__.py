"""Importing this registers a Gymnasium environment for each board, such as `tui2048/3x3-v0`."""

from tui2048.solver.rules.board import BOARDS

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "the environments need Gymnasium: in a clone of tui2048, run `pip install '.[gym]'`",
        name=error.name,
    ) from error

for _board in BOARDS:
    gymnasium.register(
        f"tui2048/{_board}-v0",
        entry_point="tui2048.gym.single:Env2048",
        vector_entry_point="tui2048.gym.vector:VectorEnv2048",
        kwargs={"board": str(_board)},
    )
