/** MACRO-32 source imports as its text; the build bundles it. */
declare module '*.mar' {
  const text: string;
  export default text;
}
