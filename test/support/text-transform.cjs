// Gives Jest what the build's text loader gives the product: a .mar file imports as its text.
module.exports = { process: (text) => ({ code: `module.exports = ${JSON.stringify(text)};` }) };
