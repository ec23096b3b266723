// Stands in for string-width in the bundle. yargs lays out its help on every run, and measuring Unicode for that takes
// a fifth of a small project's time. The help is ASCII.
export default function stringWidth(text) {
  return text.length;
}
