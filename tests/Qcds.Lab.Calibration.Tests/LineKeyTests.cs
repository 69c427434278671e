using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Tests;

public sealed class LineKeyTests
{
    [Fact]
    public void A_lines_value_is_absent_until_it_is_set_and_then_only_the_readouts_and_the_pumps_spoil_the_blobs()
    {
        CalibrationState fresh = CalibrationState.Unmeasured(new DeviceParameters())
            .Renewed(RoutineCatalog.Named(ReadoutRoutine.Id), DateTimeOffset.UnixEpoch, LabSettings.None);
        Dictionary<string, double> before = DeviceKey.ToValues(fresh.Device);

        Assert.All(DeviceKey.Lines, key =>
        {
            CalibrationState set = fresh.With(new Dictionary<string, double> { [key.Name] = key.Maximum }, []);

            Assert.Equal([KeyValuePair.Create(key.Name, key.Maximum)], DeviceKey.ToValues(set.Device).Except(before));
            Assert.Equal(key.Name.EndsWith("offset_volts", StringComparison.Ordinal), set.AcceptedAt.ContainsKey(ReadoutRoutine.Id));
        });
    }
}
