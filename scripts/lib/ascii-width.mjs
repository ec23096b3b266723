// Stands in for string-width in the bundle. Loading its Unicode tables takes a tenth of a small project's time, and yargs
// needs it only for the help, which is ASCII.
export default function stringWidth(text) {
  return text.length;
}
