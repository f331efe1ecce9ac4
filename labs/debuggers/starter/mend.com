$! Mends TRIANGLE.EXE. The lines without a dollar sign are PATCH's, and its numbers are hexadecimal.
$ patch triangle
SET ECO 1
DEPOSIT SUM=0A
UPDATE
EXIT
