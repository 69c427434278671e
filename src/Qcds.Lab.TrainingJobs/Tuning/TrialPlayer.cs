using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Training.Tuning;

namespace Qcds.Lab.TrainingJobs.Tuning;

/// <summary>Plays a tuning's trials. Each is a program of its own, so the next is compiled while one plays, where it is known.</summary>
internal sealed class TrialPlayer(TuningRequest request, IDriver driver)
{
    private (Trial Trial, DeviceParameters Calibration, BatchPlayer Player)? _ahead;
    private (DeviceParameters Calibration, ResetAim Aim)? _reset;

    /// <returns>The shots, with the points numbered as in the trial, and the instrument's time for them.</returns>
    public async Task<(ShotBatch Batch, double Seconds)> PlayAsync(
        Trial trial, Trial? following, DeviceParameters calibration, ulong seed, CancellationToken cancellation)
    {
        BatchPlayer player = _ahead is { } ahead && ReferenceEquals(ahead.Trial, trial) && ahead.Calibration == calibration
            ? ahead.Player
            : Compile(trial, calibration);
        ShotBatch batch = await player.PlayAsync(
            new BatchRequest(AllPointsOf(trial), 0, ShotBudget.ShotsPerPoint, seed),
            () => Prepare(following, calibration, cancellation),
            cancellation);
        return (batch, player.Program.DurationSeconds(ShotBudget.ShotsPerPoint));
    }

    private static int[] AllPointsOf(Trial trial) => [.. Enumerable.Range(0, trial.Points.Length)];

    private void Prepare(Trial? trial, DeviceParameters calibration, CancellationToken cancellation)
    {
        try
        {
            if (trial is not null)
            {
                BatchPlayer player = Compile(trial, calibration);
                player.Prepare(AllPointsOf(trial), cancellation);
                _ahead = (trial, calibration, player);
            }
        }
        catch (BadInputException)
        {
            // It is refused in its own turn, after the batch under way has been stored.
        }
    }

    private BatchPlayer Compile(Trial trial, DeviceParameters calibration)
    {
        PointSet points = new(request.Dataset.Points.Source, [.. trial.Points.Select(point => request.Dataset.Points.Alphas[point])]);
        Circuit bent = Knobs.Bend(request.Circuit, trial.Setting, calibration);
        return new BatchPlayer(driver, ActiveReset.Compile(bent, points, calibration, request.Pulses, AimAt(calibration)).Program);
    }

    /// <summary>
    /// All trials get the swaps of the protocol as it was given. So the sequencers keep their programs, and no trial gains by its reset.
    /// </summary>
    private ResetAim? AimAt(DeviceParameters calibration)
    {
        if (request.Pulses.Reset == ResetKind.Active && _reset?.Calibration != calibration)
        {
            PulseProgram given = ActiveReset.Compile(request.Circuit, request.Dataset.Points, calibration, request.Pulses).Program;
            _reset = (calibration, ResetAim.ForProtocols with { Photons = given.ResetPhotons });
        }

        return _reset?.Aim;
    }
}
