import "./line";

export default function total({ items, count }: Props) { // FIRST
    let sum = 0;
    for (let i = 0; i < count; i++) {
        if (items[i].quantity > 0)
            sum += items[i].price * items[i].quantity;
    }
    return <b>It is {sum + count % 2}</b>;
} // LAST
