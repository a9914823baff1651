//! `--verbose`: a line on standard error as each step ends, with the time that it took.

use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::fmt::time::uptime;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

pub(crate) fn show_spans() {
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_span_events(FmtSpan::CLOSE)
        .with_timer(uptime())
        .with_level(false)
        .with_target(false)
        .log_internal_errors(false);
    // salsa traces each of its queries, which would drown the rest.
    let only_ours = Targets::new().with_target("fcheck", Level::DEBUG);
    tracing_subscriber::registry().with(lines).with(only_ours).init();
}
