// Valgrind hands over each block of the program as statements of its own intermediate language, and runs what comes
// back. This file copies the statements, and adds its own.
//
// A call into the tool is dear, even one that is jumped over, because registers must be saved around it. So there is
// one call for each stretch of a block, up to its next way out, and each access only leaves its address behind. With
// --detail=pages the access also looks its page up, and the call is made only if some page has not been seen.
#include "tool.h"

#include <pub_tool_deduppoolalloc.h>
#include <pub_tool_machine.h>
#include <pub_tool_mallocfree.h>

enum { kLongestStretch = 64 };

struct Block {
  IRSB* out;
  Addr fetched_page;  ///< of the instruction before, which need not be looked up again

  // The current stretch.
  struct PlannedAccess accesses[kLongestStretch];
  ULong work_before[kLongestStretch];
  Int count;
  ULong work;
  IRExpr* differences;  ///< has a bit above the offset bits set if any access was to a page that is not in its table
};

static IRExpr* constant(ULong value) { return IRExpr_Const(IRConst_U64(value)); }

/// Operands must be constants or temporaries, so each step of a calculation gets a temporary.
static IRExpr* temporary(struct Block* block, IRExpr* value) {
  const IRTemp name = newIRTemp(block->out->tyenv, typeOfIRExpr(block->out->tyenv, value));
  addStmtToIRSB(block->out, IRStmt_WrTmp(name, value));
  return IRExpr_RdTmp(name);
}

static IRExpr* calculate(struct Block* block, IROp operation, IRExpr* a, IRExpr* b) {
  return temporary(block, IRExpr_Binop(operation, a, b));
}

static IRExpr* shifted_right(struct Block* block, IRExpr* value, UChar bits) {
  return calculate(block, Iop_Shr64, value, IRExpr_Const(IRConst_U8(bits)));
}

static IRExpr* load_word(struct Block* block, IRExpr* address) {
  return temporary(block, IRExpr_Load(Iend_LE, Ity_I64, address));
}

#define CALL_OF(function, arguments) \
  unsafeIRDirty_0_N(0, #function, VG_(fnptr_to_fnentry)((void*)(function)), arguments)

/// The list lives as long as the translation may. Equal lists are stored once, so translating again costs no memory.
static const struct PlannedAccess* stored_accesses(struct Block* block) {
  static DedupPoolAlloc* lists = NULL;
  if (lists == NULL) lists = VG_(newDedupPA)(1 << 16, sizeof(ULong), VG_(malloc), "pagelab.lists", VG_(free));
  for (Int i = 0; i < block->count; ++i) block->accesses[i].work_left = block->work - block->work_before[i];
  return VG_(allocEltDedupPA)(lists, (SizeT)block->count * sizeof block->accesses[0], block->accesses);
}

/// Adds the stretch's work to the counter, and returns the sum.
static IRExpr* add_counting(struct Block* block) {
  IRExpr* const counter = constant((Addr)&window_counter);
  IRExpr* const sum = calculate(block, Iop_Add64, load_word(block, counter), constant(block->work));
  addStmtToIRSB(block->out, IRStmt_Store(Iend_LE, counter, sum));
  return sum;
}

static void end_stretch(struct Block* block) {
  IRExpr* const counted = is_condensed && block->work != 0 ? add_counting(block) : NULL;
  if (block->count > 0) {
    IRExpr* const list = constant((Addr)stored_accesses(block));
    IRDirty* const call = CALL_OF(note_stretch, mkIRExprVec_3(list, constant((ULong)block->count), IRExpr_GSPTR()));
    call->nFxState = 1;
    call->fxState[0].fx = Ifx_Read;
    call->fxState[0].offset = (UShort)scratch_offset;
    call->fxState[0].size = (UShort)((SizeT)block->count * sizeof(Addr));
    call->fxState[0].nRepeats = call->fxState[0].repeatLen = 0;
    if (is_condensed) {
      IRExpr* const window_end = shifted_right(block, counted, kWindowEndBit - kToolPageBits);
      IRExpr* const reasons = calculate(block, Iop_Or64, block->differences, window_end);
      call->guard = calculate(block, Iop_CmpLE64U, constant(PAGE_BYTES), reasons);
    }
    addStmtToIRSB(block->out, IRStmt_Dirty(call));
  }
  block->count = 0;
  block->work = 0;
  block->differences = constant(0);
}

/// The slot is that of the first byte's page, and it is compared with the last byte's address. So an access that
/// crosses into another page never counts as seen.
static void add_look_up(struct Block* block, IRExpr* address, Int size, enum ToolItem kind) {
  const UChar slot_bits = 3;
  IRExpr* const offset = calculate(block, Iop_And64, shifted_right(block, address, kToolPageBits - slot_bits),
                                   constant((kSeenPages - 1) << slot_bits));
  IRExpr* const seen = load_word(block, calculate(block, Iop_Add64, offset, constant((Addr)seen_pages[kind])));
  IRExpr* const last = calculate(block, Iop_Add64, address, constant((ULong)size - 1));
  block->differences = calculate(block, Iop_Or64, calculate(block, Iop_Xor64, last, seen), block->differences);
}

static UWord tag_of(Int size, enum ToolItem kind) { return (UWord)size << kToolSizeShift | kind; }

static void add_access(struct Block* block, IRExpr* address, Int size, enum ToolItem kind) {
  if (block->count == kLongestStretch) end_stretch(block);
  addStmtToIRSB(block->out, IRStmt_Put(scratch_offset + block->count * (Int)sizeof(Addr), address));
  if (is_condensed) add_look_up(block, address, size, kind);
  block->accesses[block->count].tag = tag_of(size, kind);
  block->work_before[block->count++] = block->work;
  block->work += ONE_REFERENCE;
}

/// An access under a mask may not happen, so it has a call of its own.
static void add_guarded_access(struct Block* block, IRExpr* address, Int size, enum ToolItem kind, IRExpr* guard) {
  end_stretch(block);
  IRDirty* const call = CALL_OF(note_guarded_access, mkIRExprVec_2(address, constant(tag_of(size, kind))));
  call->guard = guard;
  addStmtToIRSB(block->out, IRStmt_Dirty(call));
}

static void add_fetch(struct Block* block, Addr address, UInt size) {
  if (size == 0) return;  // Valgrind could not decode the instruction
  const Addr last_page = (address + size - 1) >> kToolPageBits;
  if (is_condensed && address >> kToolPageBits == block->fetched_page && last_page == block->fetched_page) {
    block->work += ONE_REFERENCE;
  } else {
    add_access(block, constant(address), (Int)size, kToolFetch);
  }
  block->work += ONE_INSTRUCTION;
  block->fetched_page = last_page;
}

static Int size_of(const struct Block* block, const IRExpr* value) {
  return sizeofIRType(typeOfIRExpr(block->out->tyenv, value));
}

static void add_guarded_load(struct Block* block, const IRLoadG* load) {
  IRType widened = Ity_INVALID;
  IRType loaded = Ity_INVALID;
  typeOfIRLoadGOp(load->cvt, &widened, &loaded);
  add_guarded_access(block, load->addr, sizeofIRType(loaded), kToolLoad, load->guard);
}

static void add_compare_and_swap(struct Block* block, const IRCAS* swap) {
  const Int size = size_of(block, swap->dataLo) * (swap->dataHi == NULL ? 1 : 2);
  add_access(block, swap->addr, size, kToolLoad);
  add_access(block, swap->addr, size, kToolStore);
}

/// Valgrind carries out some instructions in functions of its own, and declares what memory they touch.
static void add_helper_accesses(struct Block* block, const IRDirty* helper) {
  const IREffect effect = helper->mFx;
  if (effect == Ifx_Read || effect == Ifx_Modify) add_access(block, helper->mAddr, helper->mSize, kToolLoad);
  if (effect == Ifx_Write || effect == Ifx_Modify) add_access(block, helper->mAddr, helper->mSize, kToolStore);
}

static void add_before(struct Block* block, const IRStmt* statement) {
  switch (statement->tag) {
    case Ist_IMark: add_fetch(block, statement->Ist.IMark.addr, statement->Ist.IMark.len); break;
    case Ist_WrTmp: {
      const IRExpr* const value = statement->Ist.WrTmp.data;
      if (value->tag == Iex_Load) add_access(block, value->Iex.Load.addr, size_of(block, value), kToolLoad);
      break;
    }
    case Ist_Store:
      add_access(block, statement->Ist.Store.addr, size_of(block, statement->Ist.Store.data), kToolStore);
      break;
    case Ist_StoreG: {
      const IRStoreG* const store = statement->Ist.StoreG.details;
      add_guarded_access(block, store->addr, size_of(block, store->data), kToolStore, store->guard);
      break;
    }
    case Ist_LoadG: add_guarded_load(block, statement->Ist.LoadG.details); break;
    case Ist_CAS: add_compare_and_swap(block, statement->Ist.CAS.details); break;
    case Ist_Dirty: add_helper_accesses(block, statement->Ist.Dirty.details); break;
    case Ist_Exit: end_stretch(block); break;
    default: break;
  }
}

IRSB* instrument(VgCallbackClosure* closure, IRSB* in, const VexGuestLayout* layout, const VexGuestExtents* extents,
                 const VexArchInfo* host, IRType guest_word, IRType host_word) {
  struct Block block = {.out = deepCopyIRSBExceptStmts(in), .fetched_page = ~(Addr)0, .differences = constant(0)};
  scratch_offset = layout->total_sizeB;
  Int next = 0;
  // What comes before the first instruction is Valgrind's own.
  while (next < in->stmts_used && in->stmts[next]->tag != Ist_IMark) addStmtToIRSB(block.out, in->stmts[next++]);
  for (; next < in->stmts_used; ++next) {
    add_before(&block, in->stmts[next]);
    addStmtToIRSB(block.out, in->stmts[next]);
  }
  end_stretch(&block);
  return block.out;
}
