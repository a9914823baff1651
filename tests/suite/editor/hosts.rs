//! What a definition file adds.

use fcheck_ide::RenameError;

use super::{Fixture, files};

const HOST: &str = "module static;
/// The hero.
let player: Player;
/// Health.
fn get hp(p: Player) -> int;
fn heal(p: Player, by: int) -> bool;
fn open(d: Door);
module dice { fn roll(n: int) -> int; const SIDES: int; }
";

fn script(text: &str) -> Fixture {
    files(&[("main.rhai", text), ("host.d.rhai", HOST)])
}

#[test]
fn a_hosts_names_are_described_and_completed() {
    assert_eq!(script("pl$0ayer;").hover(), ["let player: Player", "The hero."]);
    assert_eq!(script("player.$0hp;").hover(), ["hp: int", "Health."]);
    script("$0").offers("player heal dice", "hp roll");
    script("player.$0").offers("hp heal to_string", "open len");
    script("dice::$0").offers("roll SIDES", "heal");
    assert_eq!(script("player.heal($0").call().unwrap(), "fn heal(p: Player, «by: int») -> bool");
}

#[test]
fn a_hosts_names_lead_to_its_definitions_and_back() {
    assert_eq!(script("dice::$0roll(1);").definition(), ["host.d.rhai:8:18"]);
    assert_eq!(script("$0dice::SIDES;").definition(), ["host.d.rhai:8:8"]);
    let host = HOST.replace("heal", "$0heal");
    let fixture =
        files(&[("main.rhai", "player.heal(1); heal(player, 2);"), ("host.d.rhai", &host)]);
    assert_eq!(fixture.references(), ["host.d.rhai:6:4", "main.rhai:1:8", "main.rhai:1:17"]);
    assert_eq!(fixture.symbols()[..2], ["Variable player", "Property hp"]);
}

#[test]
fn a_hosts_names_are_neither_renamed_nor_captured() {
    assert_eq!(script("$0player;").rename("hero"), Err(RenameError::NotDeclared));
    assert_eq!(script("let $0a = 1; player;").rename("player"), Err(RenameError::Captures));
}
