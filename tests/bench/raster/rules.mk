# `make bench-raster` is the part of `make bench` that measures height maps.
.PHONY: bench-raster
bench: bench-raster
bench-raster: $(BUILD)/time_trace $(BUILD)/scancut
	@.ci/packages install bench
	@SCANCUT=$(BUILD)/scancut PYTHONPATH=tests/e2e /usr/bin/python3 -B tests/bench/raster/height_maps.py $<

# Not a part of `make bench`, as it takes minutes and 5 GB of disk.
.PHONY: bench-cloud
bench-cloud: $(BUILD)/scancut
	@.ci/packages install bench
	@SCANCUT=$< PYTHONPATH=tests/e2e /usr/bin/python3 -B tests/bench/raster/large_cloud.py

$(BUILD)/time_trace: $(BUILD)/obj/tests/bench/raster/time_trace.o $(BUILD)/everything.a
	$(LINK)
