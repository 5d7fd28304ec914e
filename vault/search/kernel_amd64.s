#include "go_asm.h"
#include "textflag.h"

// DIFFER takes the bits on which one word of the signs differs from AX.
#define DIFFER(offset, want) \
	MOVQ    offset(SI), BX \
	XORQ    want, BX       \
	POPCNTQ BX, BX         \
	SUBQ    BX, AX

// func comparePOPCNT(want *signs, all *[vectorsPerPage]signs, agreements *[vectorsPerPage]uint16)
TEXT ·comparePOPCNT(SB), NOSPLIT, $0-24
	MOVQ want+0(FP), AX
	MOVQ all+8(FP), SI
	MOVQ agreements+16(FP), DI
	MOVQ 0(AX), R8
	MOVQ 8(AX), R9
	MOVQ 16(AX), R10
	MOVQ 24(AX), R11
	MOVQ 32(AX), R12
	MOVQ 40(AX), R13
	XORQ CX, CX

next:
	PREFETCHT0 1024(SI)
	MOVQ $const_dimensions, AX
	DIFFER(0, R8)
	DIFFER(8, R9)
	DIFFER(16, R10)
	DIFFER(24, R11)
	DIFFER(32, R12)
	DIFFER(40, R13)
	MOVW AX, (DI)(CX*2)
	ADDQ $48, SI
	INCQ CX
	CMPQ CX, $const_vectorsPerPage
	JLT  next
	RET

// func dotAVX2(query *[dimensions]int16, values *[dimensions]int8) int32
TEXT ·dotAVX2(SB), NOSPLIT, $0-20
	MOVQ  query+0(FP), SI
	MOVQ  values+8(FP), DI
	VPXOR Y0, Y0, Y0
	XORQ  CX, CX

next:
	VPMOVSXBW (DI)(CX*1), Y1
	VPMADDWD  (SI)(CX*2), Y1, Y1
	VPADDD    Y1, Y0, Y0
	ADDQ      $16, CX
	CMPQ      CX, $const_dimensions
	JLT       next

	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	VPHADDD      X0, X0, X0
	VPHADDD      X0, X0, X0
	VMOVD        X0, AX
	VZEROUPPER
	MOVL         AX, ret+16(FP)
	RET
