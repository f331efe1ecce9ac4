export { decodeLines, decodeText } from './decode-text';
