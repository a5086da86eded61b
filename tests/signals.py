import signal


def heed_signals():
    """For `preexec_fn`. A shell's background job ignores these, and so would its children."""
    for number in (signal.SIGINT, signal.SIGQUIT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)
