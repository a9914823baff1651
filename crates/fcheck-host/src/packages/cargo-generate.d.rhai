// The names and types that cargo-generate gives to a template's hooks.
module static;

fn abort(reason: string) -> ?;
fn to_kebab_case(text: string) -> string;
fn to_lower_camel_case(text: string) -> string;
fn to_pascal_case(text: string) -> string;
fn to_shouty_kebab_case(text: string) -> string;
fn to_shouty_snake_case(text: string) -> string;
fn to_snake_case(text: string) -> string;
fn to_title_case(text: string) -> string;
fn to_upper_camel_case(text: string) -> string;

module env {
    const destination_directory: string;
    const working_directory: string;
}

module file {
    fn delete(path: string) -> ();
    fn exists(path: string) -> bool;
    fn listdir() -> array;
    fn listdir(path: string) -> array;
    fn rename(from: string, to: string) -> ();
    fn write(path: string, content: string | array) -> ();
}

module system {
    fn command(name: string) -> string | ();
    fn command(name: string, arguments: array) -> string | ();
    fn date() -> map;
}

module variable {
    fn get(name: string) -> ?;
    fn is_set(name: string) -> bool;
    fn prompt(question: string) -> string;
    fn prompt(question: string, default: bool) -> bool;
    fn prompt(question: string, default: string) -> string;
    fn prompt(question: string, default: string, pattern_or_choices: string | array) -> string;
    fn set(name: string, value: string | bool | array) -> ();
}
