using System.Numerics;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>A stretch of oscillator drive, integrated once from its start to every sample, whatever the state.</summary>
public sealed class OscillatorPush
{
    private readonly Complex[] _response;
    private readonly BranchMap[] _onG;
    private readonly BranchMap[] _onE;

    /// <param name="drivePerSecond">u, one a sample.</param>
    public OscillatorPush(ReadOnlySpan<Complex> drivePerSecond, Hamiltonian hamiltonian)
    {
        double halfStepDecay = Math.Exp(-hamiltonian.FrameDampingPerSecond * SampleClock.PeriodSeconds / 4);
        _response = new Complex[drivePerSecond.Length + 1];
        for (int sample = 0; sample < drivePerSecond.Length; sample++)
        {
            _response[sample + 1] =
                ((_response[sample] * halfStepDecay) + (drivePerSecond[sample] * SampleClock.PeriodSeconds)) * halfStepDecay;
        }

        double radiansPerSample = hamiltonian.CrossKerrRadiansPerSecond / 2 * SampleClock.PeriodSeconds;
        (_onG, _onE) = (Integrate(radiansPerSample), Integrate(-radiansPerSample));
    }

    /// <summary>Where the drive has taken a free oscillator that started at rest.</summary>
    public Complex ResponseAt(long sample) => _response[sample];

    /// <summary>The displacement and phase in the undisplaced frame, from the start to this sample.</summary>
    public BranchMap LabMapAt(long sample, bool excited) => (excited ? _onE : _onG)[sample];

    private BranchMap[] Integrate(double radiansPerSample)
    {
        Complex halfTurn = Complex.FromPolarCoordinates(1, -radiansPerSample / 2);
        Complex turn = halfTurn * halfTurn;
        BranchMap[] maps = new BranchMap[_response.Length];
        for (int sample = 1; sample < maps.Length; sample++)
        {
            // The last term is the area that the step's own arc encloses.
            Complex step = _response[sample] - _response[sample - 1];
            maps[sample] = (maps[sample - 1] with { Displacement = maps[sample - 1].Displacement * turn })
                .ThenDisplace(step * halfTurn)
                .ThenPhase(radiansPerSample * (step * Complex.Conjugate(step)).Real / 6);
        }

        return maps;
    }
}
