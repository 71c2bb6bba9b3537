// Which of the dropped files make one board, by their names. It is a first guess, which the page lets one change.

const BOM = /(^|[^a-z])bom([^a-z]|$)|bill.?of.?materials?|parts?.?list|st(ü|ue)ckliste|物料/i;
const ROLE_WORDS = new Set(
  `bom bill of material materials partlist partslist stückliste stueckliste pos position positions cpl pnp xy xyrs
  centroid pick and place pickandplace pickplace placement placements for all both smd smt jlc jlcpcb`.split(/\s+/),
);
const SIDE_WORDS = new Set(["top", "bot", "bottom"]);

const bare = (piece) => piece.replace(/^[-_. ]+/, "");
const lastStep = (path) => path.split("/").at(-1);

/** A side's name stays at the start of a longer one: "top-cover" and "bottom-cover" may well be two boards. */
function withoutRoles(name) {
  const isIn = (words) => (piece) => words.has(bare(piece).toLowerCase());
  const pieces = (name.match(/[-_. ]*[^-_. ]+/g) ?? []).filter((piece) => !isIn(ROLE_WORDS)(piece));
  if (pieces.every(isIn(SIDE_WORDS))) return "";
  return bare(pieces.filter((piece, at) => at === 0 || !isIn(SIDE_WORDS)(piece)).join(""));
}

/** `sensor-top-pos.csv` and `BOM_sensor.xlsx` give `sensor`; `sensor/bom.csv` does too. */
function boardName(path) {
  const steps = path.replace(/\.\w{1,5}$/, "").split("/");
  return steps.map(withoutRoles).findLast(Boolean) ?? "board";
}

/** The files as `{file, board, role}`, after the `earlier` ones, of which a file of the same name is replaced. */
export function paired(earlier, files) {
  const rows = earlier.filter((row) => !files.some((file) => file.name === row.file.name));
  // Files of one name in two folders are two revisions.
  const namesakes = Map.groupBy(files, ({ name }) => `${boardName(name)}/${lastStep(name)}`);
  const repeated = new Set([...namesakes.values()].flatMap((group) => (group[1] ? [boardName(group[0].name)] : [])));
  for (const file of files) {
    const folder = repeated.has(boardName(file.name)) ? file.name.split("/").slice(0, -1) : [];
    const name = [boardName(file.name), ...folder].join(" ");
    const board = rows.find((row) => row.board.toLowerCase() === name.toLowerCase())?.board ?? name;
    rows.push({ file, board, role: BOM.test(lastStep(file.name)) ? "bom" : "file" });
  }
  // Two files that are all there is belong together, whatever their names.
  const placements = rows.find((row) => row.role === "file");
  const isPair = rows.length === 2 && placements && rows.some((row) => row.role === "bom");
  return isPair ? rows.map((row) => ({ ...row, board: placements.board })) : rows;
}

/** `{name, files, boms}` for each board. */
export function boardsOf(rows) {
  const filesOf = (rows, role) => rows.filter((row) => row.role === role).map((row) => row.file);
  const boards = [...Map.groupBy(rows, (row) => row.board)];
  return boards.map(([name, rows]) => ({ name, files: filesOf(rows, "file"), boms: filesOf(rows, "bom") }));
}
