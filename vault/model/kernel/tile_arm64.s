#include "textflag.h"

// SMLAL and SMLAL2 by element, which Go's assembler lacks: add the low or high
// four values of V(w), times value i of V4, to the sums in V(sum).
#define SMLAL(sum, w, i)  WORD $(0x0f442000 | (i)<<20 | (w)<<5 | (sum))
#define SMLAL2(sum, w, i) WORD $(0x4f442000 | (i)<<20 | (w)<<5 | (sum))

// ROW adds one row's pair of inputs to its four registers of sums. V0 and V2
// hold the weights of the first input, V1 and V3 those of the second.
#define ROW(pair, sum) \
	FMOVS.P 4(pair), F4; \
	SMLAL(sum, 0, 0); SMLAL2(sum+1, 0, 0); SMLAL(sum+2, 2, 0); SMLAL2(sum+3, 2, 0); \
	SMLAL(sum, 1, 1); SMLAL2(sum+1, 1, 1); SMLAL(sum+2, 3, 1); SMLAL2(sum+3, 3, 1)

#define CLEAR(a, b, c, d) VMOVI $0, a.B16; VMOVI $0, b.B16; VMOVI $0, c.B16; VMOVI $0, d.B16

#define STORE(a, b, c, d) \
	VST1 [a.S4, b.S4, c.S4, d.S4], (R0); \
	ADD  $128, R0

// func multiplyNEON(sums *int32, rows *int16, depth int, weights *int16)
//
// It multiplies six rows by half of a panel's outputs.
TEXT ·multiplyNEON(SB), NOSPLIT, $0-32
	MOVD sums+0(FP), R0
	MOVD rows+8(FP), R4
	MOVD depth+16(FP), R1
	MOVD weights+24(FP), R2
	ADD  R1<<1, R4, R5
	ADD  R1<<1, R5, R6
	ADD  R1<<1, R6, R7
	ADD  R1<<1, R7, R8
	ADD  R1<<1, R8, R9
	CLEAR(V8, V9, V10, V11)
	CLEAR(V12, V13, V14, V15)
	CLEAR(V16, V17, V18, V19)
	CLEAR(V20, V21, V22, V23)
	CLEAR(V24, V25, V26, V27)
	CLEAR(V28, V29, V30, V31)

pair:
	VLD2.P 32(R2), [V0.H8, V1.H8]
	VLD2   (R2), [V2.H8, V3.H8]
	ADD    $96, R2
	ROW(R4, 8)
	ROW(R5, 12)
	ROW(R6, 16)
	ROW(R7, 20)
	ROW(R8, 24)
	ROW(R9, 28)
	SUBS   $2, R1
	BGT    pair

	STORE(V8, V9, V10, V11)
	STORE(V12, V13, V14, V15)
	STORE(V16, V17, V18, V19)
	STORE(V20, V21, V22, V23)
	STORE(V24, V25, V26, V27)
	STORE(V28, V29, V30, V31)
	RET
