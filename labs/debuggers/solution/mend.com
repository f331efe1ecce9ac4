$! Mends TRIANGLE.EXE. The lines without a dollar sign are PATCH's, and its numbers are hexadecimal.
$ patch triangle
SET ECO 1
REPLACE/INSTRUCTION STEP='AOBLSS R3,R2,ADD'
'AOBLEQ R3,R2,ADD'
EXIT
UPDATE
EXIT
