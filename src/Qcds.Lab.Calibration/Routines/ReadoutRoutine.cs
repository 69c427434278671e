using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The I/Q blobs with and without a π pulse. Their angle and threshold hold however rough that pulse is. The fidelities do not,
/// so <see cref="FidelityRoutine"/> measures them again once it is tuned.
/// </summary>
internal sealed class ReadoutRoutine : Routine
{
    public const string Id = "readout";

    private const int Shots = 4096;

    public override string Name => Id;

    public override int UsualShots => 2 * Shots;

    public override IReadOnlyList<string> Needs => [];

    public override IReadOnlyList<string> Measures => [Keys.ReadoutAngle, Keys.ReadoutThreshold, Keys.FidelityG, Keys.FidelityE];

    public override bool IsSpoiledBy(string key) => key is Keys.ReadoutAngle or Keys.ReadoutThreshold;

    public override async Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief)
    {
        List<IqShot>[] shots = await bench.ShotsAsync(belief, FidelityRoutine.Preparations(belief), Shots);
        RoutineResult blobs = BlobFit.Fit(shots[0], shots[1]);
        if (!blobs.IsAccepted())
        {
            return blobs;
        }

        Discriminator discriminator = new(blobs.Values[Keys.ReadoutAngle].Value, blobs.Values[Keys.ReadoutThreshold].Value);
        Observation[] ones = [.. shots.Select(blob => new Observation((double)blob.Count(discriminator.IsOne) / Shots, Shots))];
        RoutineResult fidelities = FidelityRoutine.Fit(ones[0], ones[1], belief);
        return fidelities.IsAccepted()
            ? blobs with { Values = blobs.Values.SetItems(fidelities.Values) }
            : blobs.WithNote($"The fidelities stay as they were: {fidelities.Reason}");
    }

    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief) => [FidelityRoutine.Contrast(belief)];
}
