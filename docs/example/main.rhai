import "lib/prices" as prices;

let basket = [
    #{ name: " tea ", price: 4.5, count: 2 },
    #{ name: "scone", price: 3.0, count: 3 },
];

let total = 0.0;
for item in basket {
    let name = item.name.trim();
    total += item.price * item.count;
    print(`${item.count} x ${name}`);
}
print(`to pay: ${prices::with_tax(total)} ${prices::CURRENCY}`);
