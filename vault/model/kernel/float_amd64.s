#include "textflag.h"

#define CLEAR_SUMS VXORPS Y0, Y0, Y0; VXORPS Y1, Y1, Y1; VXORPS Y2, Y2, Y2; VXORPS Y3, Y3, Y3

#define ADD_SQUARES(offset, sum) \
	VMOVUPS offset(SI), Y4; \
	VFMADD231PS Y4, Y4, sum

// func sumSquaresAVX2(x *float32, n int) float32
TEXT ·sumSquaresAVX2(SB), NOSPLIT, $0-20
	MOVQ x+0(FP), SI
	MOVQ n+8(FP), CX
	CLEAR_SUMS

block:
	ADD_SQUARES(0, Y0)
	ADD_SQUARES(32, Y1)
	ADD_SQUARES(64, Y2)
	ADD_SQUARES(96, Y3)
	ADDQ $128, SI
	SUBQ $32, CX
	JGT  block

	VADDPS       Y1, Y0, Y0
	VADDPS       Y3, Y2, Y2
	VADDPS       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VHADDPS      X0, X0, X0
	VHADDPS      X0, X0, X0
	VZEROUPPER
	MOVSS        X0, ret+16(FP)
	RET

// func roundAVX2(dst *int16, src *float32, n int, factor float32)
TEXT ·roundAVX2(SB), NOSPLIT, $0-28
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS factor+24(FP), Y2

block:
	VMULPS    (SI), Y2, Y0
	VMULPS    32(SI), Y2, Y1
	VCVTPS2DQ Y0, Y0
	VCVTPS2DQ Y1, Y1
	VPACKSSDW Y1, Y0, Y0
	VPERMQ    $0xd8, Y0, Y0 // packing interleaves the two by 128-bit lane
	VMOVDQU   Y0, (DI)
	ADDQ      $64, SI
	ADDQ      $32, DI
	SUBQ      $16, CX
	JGT       block
	VZEROUPPER
	RET

// func geluAVX2(x *float32, n int, tail *[7]float32, end float32)
//
// It follows geluPortable step by step.
TEXT ·geluAVX2(SB), NOSPLIT, $0-28
	MOVQ         x+0(FP), SI
	MOVQ         n+8(FP), CX
	MOVQ         tail+16(FP), AX
	VBROADCASTSS end+24(FP), Y7
	VBROADCASTSS (AX), Y8
	VBROADCASTSS 4(AX), Y9
	VBROADCASTSS 8(AX), Y10
	VBROADCASTSS 12(AX), Y11
	VBROADCASTSS 16(AX), Y12
	VBROADCASTSS 20(AX), Y13
	VBROADCASTSS 24(AX), Y14
	VPCMPEQD     Y6, Y6, Y6
	VPSRLD       $1, Y6, Y6   // every bit but the sign
	VADDPS       Y14, Y14, Y5
	VDIVPS       Y5, Y14, Y5  // one half

block:
	VMOVUPS     (SI), Y0
	VANDPS      Y6, Y0, Y1
	VADDPS      Y1, Y0, Y0
	VMINPS      Y7, Y1, Y1
	VMOVAPS     Y8, Y2
	VFMADD213PS Y9, Y1, Y2
	VFMADD213PS Y10, Y1, Y2
	VFMADD213PS Y11, Y1, Y2
	VFMADD213PS Y12, Y1, Y2
	VFMADD213PS Y13, Y1, Y2
	VFMADD213PS Y14, Y1, Y2
	VMULPS      Y2, Y2, Y2
	VMULPS      Y2, Y2, Y2
	VMULPS      Y2, Y2, Y2
	VMULPS      Y2, Y2, Y2
	VDIVPS      Y2, Y1, Y1
	VSUBPS      Y1, Y0, Y0
	VMULPS      Y5, Y0, Y0
	VMOVUPS     Y0, (SI)
	ADDQ        $32, SI
	SUBQ        $8, CX
	JGT         block
	VZEROUPPER
	RET

// func combineAVX2(dst *[32]float32, weights *float32, n int, matrix *float32, stride int)
TEXT ·combineAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ weights+8(FP), AX
	MOVQ n+16(FP), CX
	MOVQ matrix+24(FP), SI
	MOVQ stride+32(FP), DX
	CLEAR_SUMS

row:
	VBROADCASTSS (AX), Y4
	VFMADD231PS  (SI), Y4, Y0
	VFMADD231PS  32(SI), Y4, Y1
	VFMADD231PS  64(SI), Y4, Y2
	VFMADD231PS  96(SI), Y4, Y3
	ADDQ         $4, AX
	LEAQ         (SI)(DX*4), SI
	DECQ         CX
	JGT          row

	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	VZEROUPPER
	RET
