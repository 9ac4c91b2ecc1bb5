// Runs a scan, and reads the parts of its JSON that the view shows.

import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";

const MOST_FAMILIES = 50;

export interface Region {
  path: string;
  start: { line: number };
  end: { line: number };
}

interface Report {
  root: string;
  families: { title: string; lines: number; why: string[]; groups: string[] }[];
  groups: { id: string; reference: Region; copies: { region: Region }[] }[];
}

/** A copy beside its reference. Paths are absolute. */
export type Pair = [reference: Region, copy: Region];

export interface Family {
  title: string;
  lines: number;
  why: string[];
  pairs: Pair[];
}

function familiesOf(report: Report, folder: string): Family[] {
  const placed = (region: Region): Region => ({ ...region, path: resolve(folder, report.root, region.path) });
  const pairs = new Map(
    report.groups.map(({ id, reference, copies }) => [
      id,
      copies.map((copy): Pair => [placed(reference), placed(copy.region)]),
    ]),
  );
  return report.families.map((family) => ({ ...family, pairs: family.groups.flatMap((id) => pairs.get(id) ?? []) }));
}

export async function scan(program: string, folder: string, signal: AbortSignal): Promise<Family[]> {
  // Named here, as the folder's config may send the report elsewhere.
  const scratch = await mkdtemp(join(tmpdir(), "clonefind-"));
  const file = join(scratch, "report.json");
  try {
    const flags = ["--format", "json", "--output", file, "--top", String(MOST_FAMILIES), "--exit-zero"];
    await promisify(execFile)(program, flags, { cwd: folder, signal });
    return familiesOf(JSON.parse(await readFile(file, "utf8")) as Report, folder);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
