// The console's web page. All that it shows comes from /api/feed, and it shows it only as text.
import '@xterm/xterm/css/xterm.css';
import './styles/base.css';
import './styles/frame.css';
import './styles/star.css';
import './styles/views.css';
import './styles/terminals.css';
import './styles/labs.css';
import { render } from 'preact';
import { App } from './frame/app';

render(<App />, document.body);
