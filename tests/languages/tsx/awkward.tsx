import * as React from "react";
// REMARK: an apostrophe ' and a quote "
const label = `a " // b ${inner + `c ${deeper}`} /* d`;
export const List = <T,>({ rows }: Props<T>) => (
    <ul data-kind="it's">
        It's // text &amp; more
        {/* REMARK */}
        {rows.map((row) => <li key={row.id}>{row.name}</li>)}
    </ul>
);

function last(): number { return sentinel; }
