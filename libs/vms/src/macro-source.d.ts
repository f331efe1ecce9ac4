/** MACRO-32 source imports as its text; the build bundles it. */
declare module '*.mar' {
  const text: string;
  export default text;
}

/** So does a command procedure. */
declare module '*.com' {
  const text: string;
  export default text;
}
