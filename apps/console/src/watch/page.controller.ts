// Serves the web page, which the build puts in dist/web, beside the program that is running.
import { join } from 'node:path';
import { Controller, Get, NotFoundException, Param, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Described } from '../api/described';

const ROOT = join(__dirname, 'web');
const ASSETS = ['main.js', 'main.css', 'icon.svg'];

/** xterm.js makes style sheets as it runs, hence the one exception. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

@Controller()
export class PageController {
  @Get()
  @Described({ summary: 'The web console.', produces: 'text/html' })
  page(@Res() response: Response): void {
    send(response, 'index.html');
  }

  @Get('assets/:file')
  @Described({ summary: "The page's script, style sheet and icon.", produces: '*/*' })
  asset(@Param('file') file: string, @Res() response: Response): void {
    if (!ASSETS.includes(file)) throw new NotFoundException('the page has no such file');
    send(response, file);
  }
}

function send(response: Response, file: string): void {
  response.set({
    'Content-Security-Policy': CONTENT_SECURITY_POLICY,
    'Referrer-Policy': 'no-referrer',
  });
  response.sendFile(file, { root: ROOT });
}
