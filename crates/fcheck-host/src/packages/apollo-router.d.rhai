// The names and types that Apollo Router gives to scripts. A script gets its services, requests and
// responses as parameters, whose types are unknown, so their members are not listed.
module static;

const Router: ?;
const apollo_sdl: string;
const apollo_start: ?;

fn eprint(message: string) -> ();
fn log_debug(message: ?) -> ();
fn log_error(message: ?) -> ();
fn log_info(message: ?) -> ();
fn log_trace(message: ?) -> ();
fn log_warn(message: ?) -> ();
fn status_code_from_int(code: int) -> ?;
fn traceid() -> ?;
fn unix_ms_now() -> int;
fn unix_now() -> int;
fn urldecode(text: string) -> string;
fn urlencode(text: string) -> string;
fn uuid_v4() -> string;

module base64 {
    const STANDARD: Alphabet;
    const STANDARD_NO_PAD: Alphabet;
    const URL_SAFE: Alphabet;
    const URL_SAFE_NO_PAD: Alphabet;
    fn decode(text: string) -> string;
    fn decode(text: string, alphabet: Alphabet) -> string;
    fn encode(text: string) -> string;
    fn encode(text: string, alphabet: Alphabet) -> string;
}

module env {
    fn get(name: string) -> string;
}

module json {
    fn decode(text: string) -> ?;
    fn encode(value: ?) -> string;
}

module sha256 {
    fn digest(text: string) -> string;
}
