using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.Models;

public enum PhysicsModel
{
    /// <summary>Instantaneous gates.</summary>
    Ideal,

    /// <summary>The real pulses, without decoherence.</summary>
    Pulse,

    /// <summary>The real pulses with relaxation, dephasing and photon loss, but without slow frequency noise.</summary>
    Noisy,
}

public static class Prediction
{
    /// <summary>A level with less population is dropped. It is far below the models' error and still above float rounding.</summary>
    public const float EmptyPopulation = 1e-9f;

    /// <summary>Pe before readout for each point, on a device that is exactly as <paramref name="calibration"/> says.</summary>
    /// <param name="progress">Hears what share of the points is done, from any thread.</param>
    public static double[] ExcitedProbability(
        Circuit circuit,
        PointSet points,
        DeviceParameters calibration,
        PhysicsModel model,
        Action<double>? progress = null,
        CancellationToken cancellation = default)
    {
        if (model == PhysicsModel.Ideal)
        {
            return IdealModel.ExcitedProbability(circuit, points, progress, cancellation);
        }

        CompiledCircuit compiled = CircuitCompiler.Compile(circuit, points, calibration, new PulseSettings());
        return model == PhysicsModel.Pulse
            ? ProgramModel.Lossless(compiled.Program, calibration.Model, progress, cancellation)
            : ProgramModel.Noisy(compiled.Program, calibration.Model, progress, cancellation);
    }
}
