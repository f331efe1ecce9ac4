export { decodeLines, decodeText, NO_BREAK_SPACE } from './decode-text';
