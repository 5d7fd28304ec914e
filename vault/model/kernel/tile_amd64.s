#include "go_asm.h"
#include "textflag.h"

// Both tiles keep two registers of sums for each of six rows, and take a pair of
// inputs at each step.
//
//	SI, DX  the pair in rows 0 and 3    R8   bytes from one row to the next
//	BX      the pair's weights          R9   the same for the output
//	DI      the output                  R10  the rows' scales
//	CX      inputs left                 R11  the panel
//	R12     bytes in a panel

// Writing a Y register clears the Z register that holds it.
#define CLEAR_SUMS \
	VPXOR Y0, Y0, Y0; VPXOR Y1, Y1, Y1; VPXOR Y2, Y2, Y2; VPXOR Y3, Y3, Y3; \
	VPXOR Y4, Y4, Y4; VPXOR Y5, Y5, Y5; VPXOR Y6, Y6, Y6; VPXOR Y7, Y7, Y7; \
	VPXOR Y8, Y8, Y8; VPXOR Y9, Y9, Y9; VPXOR Y10, Y10, Y10; VPXOR Y11, Y11, Y11

#define START \
	MOVQ out+0(FP), DI; \
	MOVQ stride+8(FP), R9; \
	MOVQ rows+16(FP), SI; \
	MOVQ depth+24(FP), CX; \
	MOVQ scales+32(FP), R10; \
	MOVQ p+40(FP), R11; \
	MOVQ panel_weights(R11), BX; \
	SHLQ $2, R9; \
	LEAQ (CX)(CX*1), R8; \
	LEAQ (SI)(R8*2), DX; \
	ADDQ R8, DX; \
	MOVQ CX, R12; \
	SHLQ $6, R12; \
	CLEAR_SUMS

#define NEXT_PAIR \
	ADDQ $128, BX; \
	ADDQ $4, SI; \
	ADDQ $4, DX; \
	SUBQ $2, CX

// STORE writes sum·rowScale·panelScale + bias for one register of sums.
#define STORE(sum, rowScale, bias, offset) \
	VCVTDQ2PS sum, sum; \
	VMULPS rowScale, sum, sum; \
	VMOVUPS (panel_bias+offset)(R11), bias; \
	VFMADD231PS (panel_scale+offset)(R11), sum, bias; \
	VMOVUPS bias, offset(DI)

#define ROW_VNNI(pair, left, right) \
	VPBROADCASTD pair, Z14; \
	VPDPWSSD Z12, Z14, left; \
	VPDPWSSD Z13, Z14, right

#define STORE_VNNI(row, left, right) \
	VBROADCASTSS (4*row)(R10), Z12; \
	STORE(left, Z12, Z13, 0); \
	STORE(right, Z12, Z13, 64); \
	ADDQ R9, DI

// func tileVNNI(out *float32, stride int, rows *int16, depth int, scales *[6]float32, p *panel)
TEXT ·tileVNNI(SB), NOSPLIT, $0-48
	START

pair:
	VMOVDQU32 (BX), Z12
	VMOVDQU32 64(BX), Z13
	PREFETCHT1 (BX)(R12*1)
	PREFETCHT1 64(BX)(R12*1)
	ROW_VNNI((SI), Z0, Z1)
	ROW_VNNI((SI)(R8*1), Z2, Z3)
	ROW_VNNI((SI)(R8*2), Z4, Z5)
	ROW_VNNI((DX), Z6, Z7)
	ROW_VNNI((DX)(R8*1), Z8, Z9)
	ROW_VNNI((DX)(R8*2), Z10, Z11)
	NEXT_PAIR
	JGT pair

	STORE_VNNI(0, Z0, Z1)
	STORE_VNNI(1, Z2, Z3)
	STORE_VNNI(2, Z4, Z5)
	STORE_VNNI(3, Z6, Z7)
	STORE_VNNI(4, Z8, Z9)
	STORE_VNNI(5, Z10, Z11)
	VZEROUPPER
	RET

#define ROW_AVX2(pair, left, right) \
	VPBROADCASTD pair, Y14; \
	VPMADDWD Y12, Y14, Y15; \
	VPMADDWD Y13, Y14, Y14; \
	VPADDD Y15, left, left; \
	VPADDD Y14, right, right

#define STORE_AVX2(row, left, right) \
	VBROADCASTSS (4*row)(R10), Y12; \
	STORE(left, Y12, Y13, 0); \
	STORE(right, Y12, Y13, 32); \
	ADDQ R9, DI

// func tileAVX2(out *float32, stride int, rows *int16, depth int, scales *[6]float32, p *panel)
//
// Sixteen registers hold half of a panel's outputs, so it runs twice. AX is the
// half's offset in bytes, which is the same in weights, scales and output.
TEXT ·tileAVX2(SB), NOSPLIT, $0-48
	XORQ AX, AX

half:
	START
	ADDQ AX, BX
	ADDQ AX, R11
	ADDQ AX, DI

pair:
	VMOVDQU (BX), Y12
	VMOVDQU 32(BX), Y13
	PREFETCHT1 (BX)(R12*1)
	ROW_AVX2((SI), Y0, Y1)
	ROW_AVX2((SI)(R8*1), Y2, Y3)
	ROW_AVX2((SI)(R8*2), Y4, Y5)
	ROW_AVX2((DX), Y6, Y7)
	ROW_AVX2((DX)(R8*1), Y8, Y9)
	ROW_AVX2((DX)(R8*2), Y10, Y11)
	NEXT_PAIR
	JGT pair

	STORE_AVX2(0, Y0, Y1)
	STORE_AVX2(1, Y2, Y3)
	STORE_AVX2(2, Y4, Y5)
	STORE_AVX2(3, Y6, Y7)
	STORE_AVX2(4, Y8, Y9)
	STORE_AVX2(5, Y10, Y11)
	XORQ $64, AX
	JNE  half
	VZEROUPPER
	RET
