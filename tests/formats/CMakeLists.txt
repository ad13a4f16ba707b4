isoproof_test(formats isoproof_test_histories ZLIB::ZLIB PkgConfig::ZSTD)
