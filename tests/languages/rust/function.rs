use crate::Line;

impl Cart {
    pub fn total(items: &[Line], count: usize) -> usize { // FIRST
        let mut sum = 0;
        for i in 0..count {
            if items[i].quantity > 0 {
                sum += items[i].price * items[i].quantity;
            }
        }
        sum + count % 2
    } // LAST
}
