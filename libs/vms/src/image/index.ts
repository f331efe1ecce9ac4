// Image activation.
export { ACTIVATION, imageFacility } from './activator';
