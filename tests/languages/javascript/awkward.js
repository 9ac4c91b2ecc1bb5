#!/usr/bin/env REMARK
import fs from "fs";
const { join } = require("path");
export * from "./shelf";
// REMARK: an apostrophe ' and a quote "
const pattern = /["'`/*]+\/\//gu, half = total / 2 / 1_000;
const label = `a " // b ${inner + `c ${deeper}`} /* d`;
const view = <p title="it's">It's // text &amp; {count ?? 0} {/* REMARK */}<br /></p>;
class Shelf { #rows = []; static size = 10n; get first() { return this.#rows?.[0]; } pick = (a) => { return a; }; }
module.exports = { twice: function (a) { return a ? .5 : 2; }, thrice(a) { return a * 3; } };
export const drain = async (queue) => { switch (queue.kind) { case 1: await queue.next(); } };

function last() { return sentinel; }
