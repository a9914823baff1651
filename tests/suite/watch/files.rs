//! Scripts, folders and links change.

use std::fs;
use std::io::Write;
use std::os::unix::fs::symlink;
use std::time::Duration;

use crate::support::Folder;

use super::{BAD, GOOD, Watch};

#[test]
fn saves_in_place_and_by_rename() {
    for target in [".", "main.rhai"] {
        let mut watch =
            Watch::start(Folder::with(&[("app/main.rhai", GOOD)]), "app", &[target], &[]);
        watch.write("app/main.rhai", BAD);
        watch.expect(1, 1);
        for round in 2..5 {
            watch.write("app/.main.rhai.swp", &BAD.repeat(round));
            watch.rename("app/.main.rhai.swp", "app/main.rhai");
            watch.expect(1, round);
        }
        watch.rename("app/main.rhai", "app/main.rhai~");
        watch.write("app/main.rhai", GOOD);
        watch.expect(1, 0);
    }
}

#[test]
fn a_file_is_truncated_and_then_written_or_left_empty() {
    let mut watch = Watch::on(&[("app/main.rhai", BAD)]);
    let mut file = fs::File::create(watch.path("app/main.rhai")).unwrap();
    std::thread::sleep(Duration::from_millis(30));
    file.write_all(BAD.repeat(2).as_bytes()).unwrap();
    watch.expect(1, 2);
    watch.write("app/main.rhai", "");
    watch.expect(1, 0);
}

#[test]
fn nested_folders_are_created_moved_and_deleted() {
    let mut watch = Watch::on(&[("app/main.rhai", GOOD), ("outside/deep/c.rhai", BAD)]);
    watch.write("app/one/two/three/a.rhai", BAD);
    watch.expect(2, 1);
    watch.rename("app/one", "app/uno");
    watch.expect(2, 1);
    watch.write("app/uno/two/three/b.rhai", BAD);
    watch.expect(3, 2);
    watch.rename("outside", "app/inside");
    watch.expect(4, 3);
    watch.write("app/inside/deep/c.rhai", GOOD);
    watch.expect(4, 2);
    watch.rename("app/uno", "gone");
    watch.expect(2, 0);
    fs::remove_dir_all(watch.path("app/inside")).unwrap();
    watch.expect(1, 0);
}

#[test]
fn a_folder_is_swapped_for_another_of_the_same_name() {
    let mut watch = Watch::on(&[("app/lib/a.rhai", GOOD), ("next/a.rhai", BAD)]);
    watch.rename("app/lib", "previous");
    watch.rename("next", "app/lib");
    watch.expect(1, 1);
    watch.write("app/lib/a.rhai", &BAD.repeat(2));
    watch.expect(1, 2);
}

#[test]
fn the_root_is_replaced() {
    let mut watch = Watch::on(&[("app/main.rhai", GOOD)]);
    watch.rename("app", "old");
    watch.write("app/new.rhai", BAD);
    watch.expect(1, 1);
    fs::remove_dir_all(watch.path("app")).unwrap();
    while watch.summary["files"] != 0 {
        watch.pass();
    }
    watch.write("app/sub/again.rhai", BAD);
    watch.expect(1, 1);
    watch.write("app/sub/again.rhai", GOOD);
    watch.expect(1, 0);
}

#[test]
fn an_edit_breaks_and_mends_its_importers() {
    let files = [
        ("app/main.rhai", "import \"mid\" as m; print(m::f() - 1);"),
        ("app/mid.rhai", "import \"lib\" as l; fn f() { l::f() }"),
        ("app/lib.rhai", "fn f() { 1 }"),
    ];
    let mut watch = Watch::on(&files);
    watch.write("app/lib.rhai", "fn f() { \"text\" }");
    watch.expect(3, 1);
    watch.write("app/lib.rhai", "import \"main\" as m; fn f() { m::g() }");
    watch.expect(3, 4);
    fs::remove_file(watch.path("app/lib.rhai")).unwrap();
    watch.expect(2, 0);
}

#[test]
fn an_edit_to_an_importer_changes_its_module() {
    let mut watch = Watch::on(&[
        ("app/main.rhai", "import \"lib\" as l;"),
        ("app/lib.rhai", "const A = 1; fn f() { A }"),
    ]);
    watch.write("app/main.rhai", "import \"lib\" as l; l::f();");
    watch.expect(2, 1);
    fs::remove_file(watch.path("app/main.rhai")).unwrap();
    watch.expect(1, 0);
}

#[test]
fn a_missing_import_appears_outside_the_named_folder() {
    let mut watch = Watch::on(&[("app/main.rhai", "import \"../libs/deep/m\" as m; m::f();")]);
    watch.write("libs/deep/m.rhai", "fn other() {}");
    watch.expect(1, 1);
    watch.write("libs/deep/m.rhai", "fn f() {}");
    watch.expect(1, 0);
    watch.rename("libs", "libs.old");
    watch.expect(1, 0);
    watch.write("app/main.rhai", "import \"../libs.old/deep/m\" as m; m::f();");
    watch.expect(1, 0);
    watch.write("libs.old/deep/m.rhai", "fn f(a) {}");
    watch.expect(1, 1);
}

#[test]
fn a_nearer_module_appears_in_a_module_path() {
    let folder = Folder::with(&[
        ("app/main.rhai", "import \"m\" as m; m::f();"),
        ("app/m.rhai", "fn f() {}"),
        ("mods/unrelated.txt", ""),
    ]);
    let mut watch = Watch::start(folder, "app", &["--module-path", "../mods"], &[]);
    watch.write("mods/m.rhai", "");
    watch.expect(2, 1);
}

#[test]
fn links_to_files_and_folders_and_loops_of_links() {
    let mut watch = Watch::on(&[
        ("app/main.rhai", "import \"shared/m\" as m; m::f();"),
        ("real/a.rhai", GOOD),
        ("real/m.rhai", "fn f() {}"),
        ("other/m.rhai", ""),
    ]);
    symlink("..", watch.path("app/up")).unwrap();
    symlink("itself.rhai", watch.path("app/itself.rhai")).unwrap();
    symlink("../real/a.rhai", watch.path("app/link.rhai")).unwrap();
    symlink("../real", watch.path("app/shared")).unwrap();
    watch.expect(3, 1);
    watch.write("real/a.rhai", BAD);
    watch.expect(3, 2);
    watch.write("real/m.rhai", "fn f(a) {}");
    watch.expect(3, 3);
    symlink("../other", watch.path("app/next")).unwrap();
    watch.rename("app/next", "app/shared");
    watch.expect(3, 3);
    watch.write("other/m.rhai", "fn f() {}");
    watch.expect(3, 2);
    fs::remove_file(watch.path("real/a.rhai")).unwrap();
    watch.expect(3, 2);
    watch.write("real/a.rhai", GOOD);
    watch.expect(3, 1);
}

#[test]
fn the_root_is_a_link() {
    let folder = Folder::with(&[("v1/a.rhai", GOOD), ("v2/a.rhai", GOOD)]);
    symlink("v1", folder.path("current")).unwrap();
    let mut watch = Watch::start(folder, "", &["current"], &[]);
    watch.write("v1/a.rhai", BAD);
    watch.expect(1, 1);
    symlink("v2", watch.path("next")).unwrap();
    watch.rename("next", "current");
    watch.expect(1, 0);
    watch.write("v2/b.rhai", BAD);
    watch.expect(2, 1);
}
