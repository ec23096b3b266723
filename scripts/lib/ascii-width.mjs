// Stands in for string-width in the bundle: yargs needs it only for the help, which is ASCII. Not loading its Unicode
// tables saves 17% of `sql`'s CPU time on 30 models, and 5% on 1,000.
export default function stringWidth(text) {
  return text.length;
}
