#include "suite/cases/catalog.h"

namespace tilecheck {

std::vector<Case> SelectCases(const Expectations& expectations, const Selection& selection) {
  CaseList list(expectations, selection);
  for (const auto add : {AddShapeCases, AddFormatCases, AddCountCases, AddMipCases, AddPlacementCases,
                         AddMappingCases, AddTileCommandCases, AddCopyCases, AddLimitCases, AddNullCases,
                         AddAccessCases, AddAliasCases, AddSequenceCases}) {
    add(list);
  }
  list.SetEdition(2);
  for (const auto add :
       {AddShaderCases,       AddBufferUseCases,   AddDescriptorCases,    AddStoredOperandCases,
        AddIndirectCopyCases, AddDrawCases,        AddResourceCopyCases,  AddWideCopyCases,
        AddClearCases,        AddSampleStoreCases, AddBufferDrawCases,    AddRareLookupCases,
        AddEveryFormatCases,  AddWholeSampleCases, AddAliasTargetCases,   AddOpaqueCases,
        AddMemoryCases,       AddFarCases,         AddReplayCases,        AddHeapByteCases,
        AddRecordCases,       AddOptionCases,      AddQueueOrderCases,    AddQueueCallCases,
        AddQueueStreamCases,  AddQueueWorkCases,   AddQueueRecordedCases, AddQueueOwnerCases,
        AddAliasWorkCases,    AddLifetimeCases,    AddPoolCases,          AddPoolCommandCases,
        AddGenerateMipsCases, AddRefusalCases,     AddOverlapCases,       AddPagingCases,
        AddSharingCases,      AddSolidTailCases,   AddResourceClampCases, AddSampleCopyCases,
        AddPlanarCases,       AddConvertedCases}) {
    add(list);
  }
  return list.Take();
}

}  // namespace tilecheck
