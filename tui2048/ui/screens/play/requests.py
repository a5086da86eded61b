"""The requests for other screens that depend on how the game stands."""

from tui2048.solver.rules.board import Position
from tui2048.ui.navigation import Navigation, OpenEditor, OpenReplay, OpenWhy
from tui2048.ui.screens.play.state import PlayState


def editor(state: PlayState, position: Position) -> OpenEditor:
    return OpenEditor(position, state.goal, state.autosave)


def review(state: PlayState) -> OpenReplay:
    return OpenReplay(state.game.record, saved_as=state.autosave.file.path)


def why(state: PlayState) -> OpenWhy:
    """About a move that waits for its tile or that the coach holds back, or else the last."""
    game = state.game
    if state.stop:
        return OpenWhy(game.position, state.goal, rival=state.stop.move, is_hint=True)
    last = game.steps[-1] if state.review.steps and not state.waiting_move else None
    return OpenWhy(game.position, state.goal, state.waiting_move, last, is_hint=True)


def for_pasted(state: PlayState, text: str) -> Navigation:
    """A replay for a game, and the editor for a position. Raises InputError for other text."""
    # Imported here to keep the launch fast.
    from tui2048.formats.games import parse_game

    record = parse_game(text)
    if not record.turns:
        return editor(state, record.start)
    return review(state) if record == state.game.record else OpenReplay(record)
