import type { Row } from "./row";
import fs = require("fs");
// REMARK: an apostrophe ' and a quote "
const pattern = /["'`/*]+\/\//gu, half = <number>total / 2 / 1_000;
const label = `a " // b ${inner + `c ${deeper}`} /* d`;
type Key = `row-${number}` | keyof Map<string, Array<Array<Row>>>;
interface Sized { size?: number; grow(by: number): void }
enum Colour { Red, Green }
namespace Shop { export abstract class Shelf<T> {
    private rows: Array<Array<T>>= [];
    @logged()
    @timed
    public first(): T { return this.rows[0]![0] as T; } /* REMARK */
} }

function last(): number { return sentinel; }
