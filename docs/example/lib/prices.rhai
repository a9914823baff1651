export const CURRENCY = "EUR";
const TAX_RATE = 0.2;

fn with_tax(amount) {
    in_cents(amount * (1.0 + global::TAX_RATE)) / 100.0
}

private fn in_cents(amount) {
    (amount * 100.0).round()
}
