//! Notices every panic on the fuzzer's threads, the ones that fcheck catches too.

use std::cell::Cell;
use std::sync::Once;

thread_local! {
    static IS_WATCHED: Cell<bool> = const { Cell::new(false) };
    static FIRST: Cell<Option<String>> = const { Cell::new(None) };
}

/// From now on, this thread's panics are kept for [`take`] and not printed.
pub(super) fn watch_this_thread() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| match IS_WATCHED.get() {
            true => FIRST.set(FIRST.take().or_else(|| Some(panic.to_string().replace('\n', " ")))),
            false => print(panic),
        }));
    });
    IS_WATCHED.set(true);
}

/// The first panic since the last call.
pub(super) fn take() -> Option<String> {
    FIRST.take()
}
