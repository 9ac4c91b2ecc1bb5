// The data that the page is given. This file holds only types, and is not part of the page.

/**
 * @typedef {[file: number, firstLine: number, lastLine: number, isNew: 0 | 1]} Place
 *
 * @typedef {object} Group
 * @property {string} id
 * @property {string} language
 * @property {number} tokens
 * @property {boolean} test Whether all of its regions are in tests.
 * @property {Place[]} places The reference, then each copy.
 * @property {string[][]} functions For each place: the one that it starts in, and those that start in it.
 * @property {number[]} distances One for each copy.
 * @property {string[]} kinds One for each copy, such as "renamed copy, 1 mismatch".
 *
 * @typedef {{left: number, right: number}} Pair Two indices into a group's places.
 *
 * @typedef {object} Family
 * @property {string} id
 * @property {string[]} groups Their ids. The page may lack some of the last family's groups.
 * @property {string} title
 * @property {string} saving Such as "saves 12 lines".
 * @property {boolean} worth
 * @property {boolean} test
 * @property {string[]} why
 * @property {[shown: Moment[], more: number]} timeline Of its first group.
 *
 * @typedef {{commit: string, date: string, what: string, subject: string}} Moment
 *
 * @typedef {object} Suspect
 * @property {string} id
 * @property {string} found
 * @property {string} expected
 * @property {number} line
 * @property {[source: Place, paste: Place]} places
 * @property {string[]} evidence
 * @property {"likely" | "possible"} confidence
 *
 * @typedef {object} Commit
 * @property {string} title
 * @property {Place[]} places
 * @property {string[]} patch
 */

/**
 * @typedef {object} Twin
 * @property {string} id
 * @property {[change: Place, twin: Place]} places
 * @property {boolean} mirror
 * @property {string[]} evidence
 * @property {string[]} patch Its lines, each with its sign. None if there is no patch.
 *
 * @typedef {Record<"files" | "tokens" | "groups" | "copies" | "suspects", number>} Figures
 * @typedef {[lines: number, duplicated: number]} Lines
 * @typedef {{lines: number, duplicated: number, percent: number}} Total
 *
 * @typedef {object} Index
 * @property {string} name
 * @property {string} version
 * @property {{min_len: number, k: number, literals: string, max_gap: number, raw: boolean}} settings
 * @property {Figures & Record<"unsupported" | "optional", Record<string, number>>} summary
 * @property {string[]} notes What the page lacks.
 * @property {number} findingsPerPack
 * @property {string} beforeSignature
 * @property {string} beforeDifferences
 * @property {boolean} isOnlyNew
 * @property {boolean} listsAll Whether the user asked for the families that are not worth fixing too.
 * @property {[path: string, isTest: boolean, withTests: Lines, outsideTests: Lines][]} files
 * @property {Total} withTests
 * @property {Total} outsideTests
 * @property {Family[]} families
 * @property {{commit: string, date: string, lines: number, duplicated_lines: number}[]} trend
 * @property {Group[]} groups Family by family.
 * @property {Suspect[]} suspects
 * @property {Twin[]} twins
 * @property {string[]} fork
 * @property {Commit[]} commits
 * @property {{path: string, reason: string}[]} skipped
 */

/**
 * @typedef {object} Code
 * @property {string[]} pieces All of the text. Tokens are at the odd indices.
 * @property {string} classes For each token: `k` a keyword, `l` a literal, `.` anything else.
 * @property {[before: string[], after: string[]]} around The lines next to the region.
 *
 * @typedef {[token: number, kind: "renamed" | "mismatch" | "gap" | "suspect", number: number]} Mark
 * @typedef {[reference: number, copy: number, length: number]} Facing
 *
 * @typedef {object} Comparison
 * @property {Code | string} code The copy's code, or why there is none.
 * @property {Facing[]} facing
 * @property {[reference: Mark[], copy: Mark[]]} marks
 *
 * @typedef {{helper: {signature: string} | null, remarks: string[], differences: string[]}} Advice
 *
 * @typedef {object} FindingCode
 * @property {Advice | null} advice A group has it.
 * @property {Code | string} reference
 * @property {Comparison[]} copies The first copies, as far as the page's limits allow.
 */

export {};
