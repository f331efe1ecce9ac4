// DCL's limits. The length of a command, which images share, is the run-time library's.

export const MAX_STRING_LENGTH = 8192;
export const MAX_SYMBOL_NAME_LENGTH = 255;
export const MAX_PROCEDURE_DEPTH = 32;
export const MAX_PROCEDURE_BYTES = 2 ** 20;
export const MAX_GOSUB_DEPTH = 64;
export const MAX_PARAMETERS = 8;
export const MAX_EXPRESSION_DEPTH = 64;
export const MAX_SUBSTITUTIONS = 1000;
export const MAX_SEARCH_STREAMS = 64;
