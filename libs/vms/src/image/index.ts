// Image activation, installed images and traceback. Start at activator.ts.
export { ACTIVATION } from './activator';
export { imageFacility, imagesOf, knownFiles } from './facility';
export { decodeImage } from './find-images';
export { KFE_FLAGS } from './known-files';
export { debugModulesOf, describeCalls } from './traceback';
