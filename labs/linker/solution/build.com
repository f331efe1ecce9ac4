$! Links METER. The lines without a dollar sign are the options file.
$ link/map/full/executable=meter meter,gauges/library,sys$input/options
IDENTIFICATION=V1.0
PSECT_ATTR=TOTALS,WRT
