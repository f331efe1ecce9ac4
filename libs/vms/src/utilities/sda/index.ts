// The system dump analyzer. Start at analyze.ts; every display reads memory through session.ts.
export { analyzeCrashDump, analyzeSystem, sdaFacility } from './analyze';
