// The names and types of rhai-url 0.0.6.
module static;

fn Url(url: string) -> Url;
fn get domain(url: Url) -> string;
fn get fragment(url: Url) -> string;
fn set fragment(url: Url, value: string) -> ();
fn get hash(url: Url) -> string;
fn set hash(url: Url, value: string) -> ();
fn get href(url: Url) -> string;
fn get path(url: Url) -> string;
fn set path(url: Url, value: string) -> ();
fn get query(url: Url) -> string;
fn set query(url: Url, value: string) -> ();
fn query_append(url: Url, key: string, value: string) -> ();
fn query_clear(url: Url) -> ();
fn query_delete(url: Url) -> ();
fn query_delete(url: Url, key: string) -> ();
fn query_get(url: Url, key: string) -> string;
fn query_getAll(url: Url, key: string) -> array;
fn query_gets(url: Url, key: string) -> array;
fn query_remove(url: Url) -> ();
fn query_remove(url: Url, key: string) -> ();
fn query_set(url: Url, key: string, value: string) -> ();
fn get scheme(url: Url) -> string;
fn set scheme(url: Url, value: string) -> ();
fn to_debug(url: Url) -> string;
fn to_string(url: Url) -> string;
