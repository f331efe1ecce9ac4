// The VAX-11/780's native instruction set, a row for each opcode: code, mnemonic, operands.
// An operand is an access letter and a data type letter, which opcodes.ts explains.

export const OPCODE_ROWS = `
00   HALT
01   NOP
02   REI
03   BPT
04   RET
05   RSB
06   LDPCTX
07   SVPCTX
08   CVTPS  rw ab rw ab
09   CVTSP  rw ab rw ab
0A   INDEX  rl rl rl rl rl wl
0B   CRC    ab rl rw ab
0C   PROBER rb rw ab
0D   PROBEW rb rw ab
0E   INSQUE ab ab
0F   REMQUE ab wl
10   BSBB   bb
11   BRB    bb
12   BNEQ   bb
13   BEQL   bb
14   BGTR   bb
15   BLEQ   bb
16   JSB    ab
17   JMP    ab
18   BGEQ   bb
19   BLSS   bb
1A   BGTRU  bb
1B   BLEQU  bb
1C   BVC    bb
1D   BVS    bb
1E   BGEQU  bb
1F   BLSSU  bb
20   ADDP4  rw ab rw ab
21   ADDP6  rw ab rw ab rw ab
22   SUBP4  rw ab rw ab
23   SUBP6  rw ab rw ab rw ab
24   CVTPT  rw ab ab rw ab
25   MULP   rw ab rw ab rw ab
26   CVTTP  rw ab ab rw ab
27   DIVP   rw ab rw ab rw ab
28   MOVC3  rw ab ab
29   CMPC3  rw ab ab
2A   SCANC  rw ab ab rb
2B   SPANC  rw ab ab rb
2C   MOVC5  rw ab rb rw ab
2D   CMPC5  rw ab rb rw ab
2E   MOVTC  rw ab rb ab rw ab
2F   MOVTUC rw ab rb ab rw ab
30   BSBW   bw
31   BRW    bw
32   CVTWL  rw wl
33   CVTWB  rw wb
34   MOVP   rw ab ab
35   CMPP3  rw ab ab
36   CVTPL  rw ab wl
37   CMPP4  rw ab rw ab
38   EDITPC rw ab ab ab
39   MATCHC rw ab rw ab
3A   LOCC   rb rw ab
3B   SKPC   rb rw ab
3C   MOVZWL rw wl
3D   ACBW   rw rw mw bw
3E   MOVAW  aw wl
3F   PUSHAW aw
40   ADDF2  rf mf
41   ADDF3  rf rf wf
42   SUBF2  rf mf
43   SUBF3  rf rf wf
44   MULF2  rf mf
45   MULF3  rf rf wf
46   DIVF2  rf mf
47   DIVF3  rf rf wf
48   CVTFB  rf wb
49   CVTFW  rf ww
4A   CVTFL  rf wl
4B   CVTRFL rf wl
4C   CVTBF  rb wf
4D   CVTWF  rw wf
4E   CVTLF  rl wf
4F   ACBF   rf rf mf bw
50   MOVF   rf wf
51   CMPF   rf rf
52   MNEGF  rf wf
53   TSTF   rf
54   EMODF  rf rb rf wl wf
55   POLYF  rf rw ab
56   CVTFD  rf wd
58   ADAWI  rw mw
5C   INSQHI ab aq
5D   INSQTI ab aq
5E   REMQHI aq wl
5F   REMQTI aq wl
60   ADDD2  rd md
61   ADDD3  rd rd wd
62   SUBD2  rd md
63   SUBD3  rd rd wd
64   MULD2  rd md
65   MULD3  rd rd wd
66   DIVD2  rd md
67   DIVD3  rd rd wd
68   CVTDB  rd wb
69   CVTDW  rd ww
6A   CVTDL  rd wl
6B   CVTRDL rd wl
6C   CVTBD  rb wd
6D   CVTWD  rw wd
6E   CVTLD  rl wd
6F   ACBD   rd rd md bw
70   MOVD   rd wd
71   CMPD   rd rd
72   MNEGD  rd wd
73   TSTD   rd
74   EMODD  rd rb rd wl wd
75   POLYD  rd rw ab
76   CVTDF  rd wf
78   ASHL   rb rl wl
79   ASHQ   rb rq wq
7A   EMUL   rl rl rl wq
7B   EDIV   rl rq wl wl
7C   CLRQ   wq
7D   MOVQ   rq wq
7E   MOVAQ  aq wl
7F   PUSHAQ aq
80   ADDB2  rb mb
81   ADDB3  rb rb wb
82   SUBB2  rb mb
83   SUBB3  rb rb wb
84   MULB2  rb mb
85   MULB3  rb rb wb
86   DIVB2  rb mb
87   DIVB3  rb rb wb
88   BISB2  rb mb
89   BISB3  rb rb wb
8A   BICB2  rb mb
8B   BICB3  rb rb wb
8C   XORB2  rb mb
8D   XORB3  rb rb wb
8E   MNEGB  rb wb
8F   CASEB  rb rb rb
90   MOVB   rb wb
91   CMPB   rb rb
92   MCOMB  rb wb
93   BITB   rb rb
94   CLRB   wb
95   TSTB   rb
96   INCB   mb
97   DECB   mb
98   CVTBL  rb wl
99   CVTBW  rb ww
9A   MOVZBL rb wl
9B   MOVZBW rb ww
9C   ROTL   rb rl wl
9D   ACBB   rb rb mb bw
9E   MOVAB  ab wl
9F   PUSHAB ab
A0   ADDW2  rw mw
A1   ADDW3  rw rw ww
A2   SUBW2  rw mw
A3   SUBW3  rw rw ww
A4   MULW2  rw mw
A5   MULW3  rw rw ww
A6   DIVW2  rw mw
A7   DIVW3  rw rw ww
A8   BISW2  rw mw
A9   BISW3  rw rw ww
AA   BICW2  rw mw
AB   BICW3  rw rw ww
AC   XORW2  rw mw
AD   XORW3  rw rw ww
AE   MNEGW  rw ww
AF   CASEW  rw rw rw
B0   MOVW   rw ww
B1   CMPW   rw rw
B2   MCOMW  rw ww
B3   BITW   rw rw
B4   CLRW   ww
B5   TSTW   rw
B6   INCW   mw
B7   DECW   mw
B8   BISPSW rw
B9   BICPSW rw
BA   POPR   rw
BB   PUSHR  rw
BC   CHMK   rw
BD   CHME   rw
BE   CHMS   rw
BF   CHMU   rw
C0   ADDL2  rl ml
C1   ADDL3  rl rl wl
C2   SUBL2  rl ml
C3   SUBL3  rl rl wl
C4   MULL2  rl ml
C5   MULL3  rl rl wl
C6   DIVL2  rl ml
C7   DIVL3  rl rl wl
C8   BISL2  rl ml
C9   BISL3  rl rl wl
CA   BICL2  rl ml
CB   BICL3  rl rl wl
CC   XORL2  rl ml
CD   XORL3  rl rl wl
CE   MNEGL  rl wl
CF   CASEL  rl rl rl
D0   MOVL   rl wl
D1   CMPL   rl rl
D2   MCOML  rl wl
D3   BITL   rl rl
D4   CLRL   wl
D5   TSTL   rl
D6   INCL   ml
D7   DECL   ml
D8   ADWC   rl ml
D9   SBWC   rl ml
DA   MTPR   rl rl
DB   MFPR   rl wl
DC   MOVPSL wl
DD   PUSHL  rl
DE   MOVAL  al wl
DF   PUSHAL al
E0   BBS    rl vb bb
E1   BBC    rl vb bb
E2   BBSS   rl vb bb
E3   BBCS   rl vb bb
E4   BBSC   rl vb bb
E5   BBCC   rl vb bb
E6   BBSSI  rl vb bb
E7   BBCCI  rl vb bb
E8   BLBS   rl bb
E9   BLBC   rl bb
EA   FFS    rl rb vb wl
EB   FFC    rl rb vb wl
EC   CMPV   rl rb vb rl
ED   CMPZV  rl rb vb rl
EE   EXTV   rl rb vb wl
EF   EXTZV  rl rb vb wl
F0   INSV   rl rl rb vb
F1   ACBL   rl rl ml bw
F2   AOBLSS rl ml bb
F3   AOBLEQ rl ml bb
F4   SOBGEQ ml bb
F5   SOBGTR ml bb
F6   CVTLB  rl wb
F7   CVTLW  rl ww
F8   ASHP   rb rw ab rb rw ab
F9   CVTLP  rl rw ab
FA   CALLG  ab ab
FB   CALLS  rl ab
FC   XFC
FD32 CVTDH  rd wh
FD33 CVTGF  rg wf
FD40 ADDG2  rg mg
FD41 ADDG3  rg rg wg
FD42 SUBG2  rg mg
FD43 SUBG3  rg rg wg
FD44 MULG2  rg mg
FD45 MULG3  rg rg wg
FD46 DIVG2  rg mg
FD47 DIVG3  rg rg wg
FD48 CVTGB  rg wb
FD49 CVTGW  rg ww
FD4A CVTGL  rg wl
FD4B CVTRGL rg wl
FD4C CVTBG  rb wg
FD4D CVTWG  rw wg
FD4E CVTLG  rl wg
FD4F ACBG   rg rg mg bw
FD50 MOVG   rg wg
FD51 CMPG   rg rg
FD52 MNEGG  rg wg
FD53 TSTG   rg
FD54 EMODG  rg rw rg wl wg
FD55 POLYG  rg rw ab
FD56 CVTGH  rg wh
FD60 ADDH2  rh mh
FD61 ADDH3  rh rh wh
FD62 SUBH2  rh mh
FD63 SUBH3  rh rh wh
FD64 MULH2  rh mh
FD65 MULH3  rh rh wh
FD66 DIVH2  rh mh
FD67 DIVH3  rh rh wh
FD68 CVTHB  rh wb
FD69 CVTHW  rh ww
FD6A CVTHL  rh wl
FD6B CVTRHL rh wl
FD6C CVTBH  rb wh
FD6D CVTWH  rw wh
FD6E CVTLH  rl wh
FD6F ACBH   rh rh mh bw
FD70 MOVH   rh wh
FD71 CMPH   rh rh
FD72 MNEGH  rh wh
FD73 TSTH   rh
FD74 EMODH  rh rw rh wl wh
FD75 POLYH  rh rw ab
FD76 CVTHG  rh wg
FD7C CLRO   wo
FD7D MOVO   ro wo
FD7E MOVAO  ao wl
FD7F PUSHAO ao
FD98 CVTFH  rf wh
FD99 CVTFG  rf wg
FDF6 CVTHF  rh wf
FDF7 CVTHD  rh wd
`;
