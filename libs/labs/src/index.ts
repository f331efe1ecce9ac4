// The labs: reading them, giving a student their files, and checking the student's work.
export * from './catalogue';
export * from './check';
export * from './student-files';
export * from './unicode';
