using System.Collections.Concurrent;
using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Physics.Trajectories;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Pulses.Reset;

namespace Qcds.Lab.Physics.Reset;

/// <summary>What a reset is designed to reach.</summary>
/// <param name="LeftPhotons">What may remain for the next shot, with an excited qubit counted as 2.5 photons.</param>
/// <param name="AtEveryPoint">Otherwise it holds on average over the points, and all of them take equally long.</param>
/// <param name="UnforeseenPhotons">Added to those that the believed model expects, for its own errors.</param>
public sealed record ResetAim(double LeftPhotons, bool AtEveryPoint, double UnforeseenPhotons = 0.05)
{
    /// <summary>It costs a trained protocol 0.001 to 0.003 in accuracy.</summary>
    public static ResetAim ForProtocols { get; } = new(0.009, AtEveryPoint: false);

    public static ResetAim ForSequences { get; } = new(0.01, AtEveryPoint: true);

    /// <summary>The photons to design for, in place of the program's own. Programs that share this number share their swaps.</summary>
    public double? Photons { get; init; }
}

/// <summary>Designs a program's reset, from what the believed model says that its samples leave in the oscillator.</summary>
public sealed class ActiveReset
{
    /// <summary>Gives the mean photon number to about a tenth, which moves the reset's length by 2%.</summary>
    private const int SampledPoints = 32;

    [ThreadStatic]
    private static WholeShotSampler? _sampler;

    private readonly PulseProgram _program;
    private readonly ResetCompiler _compiler;
    private readonly ShotDecoder _decoder;
    private readonly Decoherence _rates;
    private readonly HashSet<Segment> _frequent;
    private readonly ConcurrentDictionary<int, Leftover> _leftovers = new();

    private ActiveReset(PulseProgram program, ResetCompiler compiler, DeviceModel belief)
    {
        (_program, _compiler) = (program, compiler);
        (_decoder, _rates) = (new ShotDecoder(belief, Hamiltonian.ForTrajectories(belief)), Decoherence.Of(belief));
        _frequent = program.PointCount > SampledPoints && program.Slots[0] is FixedSlot first ? [first.Segment] : [];
    }

    /// <summary>Compiles a protocol as it is played, with the reset that the settings ask for.</summary>
    /// <param name="aim">Null for <see cref="ResetAim.ForProtocols"/>.</param>
    public static CompiledCircuit Compile(
        Circuit circuit, PointSet points, DeviceParameters calibration, PulseSettings settings, ResetAim? aim = null)
    {
        CompiledCircuit compiled = CircuitCompiler.Compile(circuit, points, calibration, settings);
        return compiled with { Program = Apply(compiled.Program, calibration, settings, aim ?? ResetAim.ForProtocols) };
    }

    /// <param name="program">As the compiler gave it, at this calibration and these settings.</param>
    /// <returns>The same program unless the settings ask for an active reset.</returns>
    public static PulseProgram Apply(PulseProgram program, DeviceParameters calibration, PulseSettings settings, ResetAim aim)
    {
        if (settings.Reset != ResetKind.Active)
        {
            return program;
        }

        ResetCompiler compiler = ResetCompiler.For(calibration, settings);
        if (!program.DrivesOscillator)
        {
            return compiler.WaitingForQubit(program);
        }

        ActiveReset reset = new(program, compiler, calibration.Model);
        try
        {
            double[] photons = aim.Photons is { } given ? [given] : reset.PhotonsFor(aim);
            return compiler.Append(program, point => reset.At(point).Displacement, photons, aim.LeftPhotons);
        }
        catch (BadInputException)
        {
            // The solver's limits must not keep a device from playing what it can.
            return ResetCompiler.KeepingSafeWait(program, settings, "the model cannot follow the oscillator through these sequences");
        }
    }

    /// <summary>One number for each point, or their mean alone.</summary>
    private double[] PhotonsFor(ResetAim aim)
    {
        int points = _program.PointCount;
        double[] photons = new double[aim.AtEveryPoint ? points : Math.Min(points, SampledPoints)];
        Workers.For(
            photons.Length,
            () => this,
            (index, _) => photons[index] = At((int)((index + 0.5) * points / photons.Length)).Photons + aim.UnforeseenPhotons,
            CancellationToken.None);
        return aim.AtEveryPoint ? photons : [photons.Average()];
    }

    private Leftover At(int point) => _leftovers.GetOrAdd(point, Predict);

    /// <summary>From sixteen trajectories with a fixed seed, so that the same program always gets the same pulses.</summary>
    private Leftover Predict(int point)
    {
        Shot shot = _program.ShotAt(point);
        _sampler ??= new WholeShotSampler(Resolution.Rough);
        (Complex mean, double photons) =
            _sampler.Leftover(new WholeShot(shot, shot.TriggerSample(), _decoder, _frequent), _rates, new SeededRandom(0));
        Complex undone = mean * Math.Min(1, 0.999 * _compiler.Reach / mean.Magnitude);
        return new Leftover(undone, photons + Math.Pow((mean - undone).Magnitude, 2));
    }

    /// <param name="Displacement">⟨a⟩, or as much of it as one pulse can undo.</param>
    /// <param name="Photons">What is left once that is undone.</param>
    private readonly record struct Leftover(Complex Displacement, double Photons);
}
