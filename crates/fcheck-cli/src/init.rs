//! `fcheck init`

use anyhow::{Context, Result, ensure};
use fcheck_project::{
    CONFIG_FILE, Project, Request, STARTER_FILE, Starter, config_for, create_file, relative,
    starter_config,
};

use crate::output::{count, printable};
use crate::working_folder;

/// Returns what to tell the user.
pub(crate) fn run() -> Result<String> {
    let cwd = working_folder()?;
    let (config, starter_path) = (config_for(&cwd), cwd.join(STARTER_FILE));
    let has_starter = starter_path.symlink_metadata().is_ok();
    ensure!(
        config.is_none() || !has_starter,
        "`{CONFIG_FILE}` and `{STARTER_FILE}` exist already, and are kept as they are"
    );
    let mut lines = vec![match config {
        Some(config) => {
            format!("Kept `{}`, which exists already.", printable(&relative(&cwd, &config)))
        }
        None => {
            create_file(&cwd.join(CONFIG_FILE), starter_config())
                .with_context(|| format!("cannot write `{CONFIG_FILE}`"))?;
            format!("Wrote `{CONFIG_FILE}`.")
        }
    }];
    if has_starter {
        lines.push(format!("Kept `{STARTER_FILE}`, which exists already."));
    } else {
        let project = Project::open(Request { paths: vec![cwd.clone()], ..Request::new(cwd) })?;
        let starter = Starter::of(project, &starter_path);
        create_file(&starter_path, &starter.text())
            .with_context(|| format!("cannot write `{STARTER_FILE}`"))?;
        let (definitions, slips) = starter.counts();
        lines.push(format!("Wrote `{STARTER_FILE}` with {}.", count(definitions, "definition")));
        if slips > 0 {
            lines.push(format!(
                "Read it: {} marked as perhaps a slip in a script.",
                count(slips, "name")
            ));
        }
    }
    lines.push(format!(
        "Run `fcheck` to check. With `strict = true` in `{CONFIG_FILE}`, \
         a name that nothing defines is an error.\n"
    ));
    Ok(lines.join("\n"))
}
