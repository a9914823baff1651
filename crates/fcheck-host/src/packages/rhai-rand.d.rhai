// The names and types of rhai-rand 0.2.0.
module static;

fn rand() -> int;
fn rand(range: ExclusiveRange) -> int;
fn rand(range: InclusiveRange) -> int;
fn rand(start: int, end: int) -> int;
fn rand_alpha_numeric(x: int) -> string;
fn rand_bool() -> bool;
fn rand_bool(probability: float) -> bool;
fn rand_decimal() -> ?;
fn rand_decimal(start: ?, end: ?) -> ?;
fn rand_float() -> float;
fn rand_float(start: float, end: float) -> float;
fn sample(array: array) -> ?;
fn sample(array: array, amount: int) -> array;
fn shuffle(array: array) -> ();
