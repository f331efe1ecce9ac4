$! Links METER. The lines without a dollar sign are the options file.
$ link/map/full/executable=meter gauges/library,meter,sys$input/options
IDENTIFICATION=V1.0
