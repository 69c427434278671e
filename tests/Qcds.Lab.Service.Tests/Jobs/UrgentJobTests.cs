using Microsoft.Extensions.DependencyInjection;

namespace Qcds.Lab.Service.Tests.Jobs;

public sealed class UrgentJobTests
{
    private readonly StoppedClock _clock = new();

    private SteppedDriver Driver { get; } = new();

    [Fact]
    public async Task It_is_expected_to_start_when_the_batch_under_way_ends()
    {
        await using TestLab lab = await StartAsync();
        await lab.SubmitAsync(Requests.SmallCat(shots: 96));
        await Driver.AskedAsync();

        string normal = await lab.SubmitAsync(Requests.SmallCat(shots: 32));
        string urgent = await lab.SubmitAsync(Requests.SmallCat(shots: 32), V1.Priority.Urgent);

        // A shot takes 4.007 ms. The run has 384 in batches of 64, and the urgent job has 128.
        Assert.Equal(64 * 4.007e-3, await WaitSecondsAsync(lab, urgent), 1e-3);
        Assert.Equal((384 + 128) * 4.007e-3, await WaitSecondsAsync(lab, normal), 5e-3);
    }

    [Fact]
    public async Task Behind_a_calibration_which_does_not_give_way_it_waits_for_all_of_it()
    {
        await using TestLab lab = await StartAsync();
        V1.Job calibration = await new V1.CalibrationService.CalibrationServiceClient(lab.Channel).CalibrateAsync(new() { Routine = "t1" });
        await Driver.AskedAsync();

        string urgent = await lab.SubmitAsync(Requests.SmallCat(shots: 32), V1.Priority.Urgent);

        Assert.Equal(calibration.Total * 4e-3, await WaitSecondsAsync(lab, urgent), 1e-3);
    }

    private Task<TestLab> StartAsync() => TestLab.StartAsync(services => Driver.Install(services.AddSingleton<TimeProvider>(_clock)));

    private async Task<double> WaitSecondsAsync(TestLab lab, string id) =>
        ((await lab.JobAsync(id)).ExpectedStart.ToDateTimeOffset() - _clock.GetUtcNow()).TotalSeconds;

    private sealed class StoppedClock : TimeProvider
    {
        public override long GetTimestamp() => 0;

        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddYears(56);
    }
}
