tilecheck_library(tilecheck_expectations expectations.cpp oracle.cpp overlay.cpp weakened.cpp)
target_link_libraries(tilecheck_expectations PUBLIC tilecheck_device)
tilecheck_embed(tilecheck_expectations BuiltInExpectations data/aliasing.json data/formats.json data/mips.json
                data/rules.json data/shapes.json)
