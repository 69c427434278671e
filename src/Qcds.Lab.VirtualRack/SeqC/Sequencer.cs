namespace Qcds.Lab.VirtualRack.SeqC;

public enum Operation
{
    /// <summary>Stores the operand in a cell.</summary>
    Store,

    /// <summary>Counts a cell down, or jumps to the operand if it is spent.</summary>
    CountOrJump,

    Jump,
    ExecuteTableEntry,
    PlayZero,
    PlayWave,
    WaitForTrigger,
    WaitCycles,
    WaitForWave,

    /// <summary>An operand of 1 starts the input monitor too.</summary>
    StartAnalyser,
}

/// <param name="Operand">Reads the memory, whose first cells are the user registers.</param>
public sealed record Instruction(Operation Operation, Func<int[], int> Operand, int Cell = 0);

/// <summary>A two-channel waveform that a program reserves.</summary>
/// <param name="MarkerMask">The bits of the marker word that it declares; 0 if it has no such word.</param>
public sealed record WaveSlot(int LengthSamples, int MarkerMask);

public sealed record SequencerProgram(IReadOnlyList<Instruction> Instructions, int Cells, IReadOnlyDictionary<int, WaveSlot> Waves);

/// <summary>One run of a program. It handles variables and loops itself, and hands everything else to its instrument.</summary>
public sealed class Sequencer
{
    private readonly Instruction[] _instructions;
    private readonly int[] _memory;
    private int _counter;

    public Sequencer(SequencerProgram program, IEnumerable<int> userRegisters)
    {
        _instructions = [.. program.Instructions];
        _memory = [.. userRegisters, .. new int[program.Cells - SequencerModel.UserRegisters]];
    }

    /// <returns>False when the program has ended.</returns>
    public bool TryStep(out Operation operation, out int operand)
    {
        while (_counter < _instructions.Length)
        {
            Instruction instruction = _instructions[_counter++];
            (operation, operand) = (instruction.Operation, instruction.Operand(_memory));
            switch (operation)
            {
                case Operation.Store:
                    _memory[instruction.Cell] = operand;
                    break;
                case Operation.CountOrJump:
                    _counter = _memory[instruction.Cell]-- > 0 ? _counter : operand;
                    break;
                case Operation.Jump:
                    _counter = operand;
                    break;
                default:
                    return true;
            }
        }

        (operation, operand) = (default, 0);
        return false;
    }
}
