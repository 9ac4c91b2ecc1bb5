import "./line";

export const total = async (items, count) => { // FIRST
    let sum = 0;
    for (let i = 0; i < count; i++) {
        if (items[i].quantity > 0)
            sum += items[i].price * items[i].quantity;
    }
    return sum + count % 2;
}; // LAST
