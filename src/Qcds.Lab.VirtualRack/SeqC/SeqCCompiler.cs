namespace Qcds.Lab.VirtualRack.SeqC;

/// <summary>Checks a program against a sequencer's limits, and turns it into instructions.</summary>
internal sealed class SeqCCompiler
{
    /// <summary>A real statement takes about this many instructions for each of ours: one to load its operand, and one to act.</summary>
    private const int WordsPerInstruction = 2;

    private const int HighestWaveIndex = 15_999;

    private readonly SequencerModel _model;
    private readonly List<Instruction> _instructions = [];
    private readonly Dictionary<string, int> _constants = new() { ["false"] = 0, ["true"] = 1 };
    private readonly Dictionary<string, int> _variables = [];
    private readonly Dictionary<string, WaveSlot> _placeholders = [];
    private readonly Dictionary<(string First, string Second), int> _waveIndices = [];
    private readonly Dictionary<int, WaveSlot> _waves = [];
    private int _cells = SequencerModel.UserRegisters;
    private int _line;

    private SeqCCompiler(SequencerModel model) => _model = model;

    /// <exception cref="SeqCException">The program is wrong, too large, or uses what is not emulated.</exception>
    public static SequencerProgram Compile(string source, SequencerModel model)
    {
        SeqCCompiler compiler = new(model);
        compiler.Add(SeqCParser.Parse(source));
        long blocks = compiler._waves.Values.Sum(wave => model.BlocksOf(wave.LengthSamples));
        int words = WordsPerInstruction * compiler._instructions.Count;
        if (blocks > model.CacheBlocks)
        {
            throw new SeqCException($"the waveforms need {blocks} cache blocks; there are {model.CacheBlocks}.");
        }

        return words <= model.Instructions
            ? new SequencerProgram(compiler._instructions, compiler._cells, compiler._waves)
            : throw new SeqCException($"the program needs {words} instructions; there is room for {model.Instructions}.");
    }

    private void Add(IReadOnlyList<Statement> statements)
    {
        foreach (Statement statement in statements)
        {
            _line = statement.Line;
            switch (statement)
            {
                case Declaration declaration:
                    Declare(declaration);
                    break;
                case Assignment assignment:
                    Emit(Operation.Store, Evaluator(assignment.Value), CellOf(assignment.Name));
                    break;
                case Repeat loop:
                    AddLoop(loop);
                    break;
                case Command command:
                    AddCommand(command.Call);
                    break;
            }
        }
    }

    private void Declare(Declaration declaration)
    {
        (string kind, string name, Expression value) = declaration;
        if (_constants.ContainsKey(name) || _variables.ContainsKey(name) || _placeholders.ContainsKey(name))
        {
            throw Error($"'{name}' is declared twice");
        }

        switch (kind)
        {
            case "const":
                _constants[name] = Constant(value);
                break;
            case "var":
                Emit(Operation.Store, Evaluator(value), _cells);
                _variables[name] = _cells++;
                break;
            default:
                _placeholders[name] = Placeholder(value);
                break;
        }
    }

    private WaveSlot Placeholder(Expression value)
    {
        if (value is not Call("placeholder", [var length, ..] arguments) || arguments.Count > 3)
        {
            throw Error("a wave must be placeholder(length[, marker1[, marker2]])");
        }

        return _model.IsLegalLength(Constant(length))
            ? new WaveSlot(Constant(length), arguments.Skip(1).Select((marker, bit) => Constant(marker) != 0 ? 1 << bit : 0).Sum())
            : throw Error(
                $"a waveform of {Constant(length)} samples is not a multiple of {_model.Granularity} from {_model.ShortestWave} up");
    }

    private void AddLoop(Repeat loop)
    {
        int counter = _cells++;
        int end = 0;
        Emit(Operation.Store, Evaluator(loop.Count), counter);
        int test = _instructions.Count;
        Emit(Operation.CountOrJump, _ => end, counter);
        Add(loop.Body);
        Emit(Operation.Jump, _ => test);
        end = _instructions.Count;
    }

    private void AddCommand(Call call)
    {
        switch (call)
        {
            case ("assignWaveIndex", [Number(1), Name first, Number(2), Name second, var index]):
                AssignWave(first.Text, second.Text, Constant(index));
                break;
            case ("playWave", [Number(1), Name first, Number(2), Name second]):
                int wave = _waveIndices.TryGetValue((first.Text, second.Text), out int known)
                    ? known
                    : throw Error("these waves have no index");
                Emit(Operation.PlayWave, _ => wave);
                break;
            case ("executeTableEntry", [var entry]) when _model.HasTable:
                Emit(Operation.ExecuteTableEntry, Evaluator(entry));
                break;
            case ("playZero", [Number(var samples)]) when !_model.IsLegalZero(samples):
                throw Error(
                    $"playZero({samples}) is not a multiple of {_model.Granularity} from {_model.ShortestWave} to {_model.LongestZero}");
            case ("playZero", [var samples]):
                Emit(Operation.PlayZero, Evaluator(samples));
                break;
            case ("waitDigTrigger", var arguments) when arguments.Count == _model.TriggerArguments && arguments.All(new Number(1).Equals):
                Emit(Operation.WaitForTrigger, _ => 0);
                break;
            case ("wait", [var cycles]):
                Emit(Operation.WaitCycles, Evaluator(cycles));
                break;
            case ("waitWave", []):
                Emit(Operation.WaitForWave, _ => 0);
                break;
            case ("startQA", [Name("QA_INT_ALL"), Name(("true" or "false") and var monitor)]) when _model.HasAnalyser:
                Emit(Operation.StartAnalyser, _ => _constants[monitor]);
                break;
            default:
                throw Error($"this sequencer has no {call.Function} with these {call.Arguments.Count} argument(s)");
        }
    }

    private void AssignWave(string firstName, string secondName, int index)
    {
        WaveSlot Named(string name) => _placeholders.GetValueOrDefault(name) ?? throw Error($"'{name}' is not a wave");
        (WaveSlot first, WaveSlot second) = (Named(firstName), Named(secondName));
        if (first.LengthSamples != second.LengthSamples)
        {
            throw Error("the two channels differ in length");
        }

        WaveSlot both = first with { MarkerMask = first.MarkerMask | (second.MarkerMask << 2) };
        if (index is < 0 or > HighestWaveIndex || !_waves.TryAdd(index, both) || !_waveIndices.TryAdd((firstName, secondName), index))
        {
            throw Error($"wave index {index} is out of range or assigned twice");
        }
    }

    private Func<int[], int> Evaluator(Expression expression)
    {
        switch (expression)
        {
            case Name(var name) when _variables.TryGetValue(name, out int cell):
                return memory => memory[cell];
            case Call("getUserReg", [var argument]):
                int register = Constant(argument);
                return register is >= 0 and < SequencerModel.UserRegisters
                    ? memory => memory[register]
                    : throw Error($"there is no user register {register}");
            case Binary(var sign, var leftTerm, var rightTerm):
                (Func<int[], int> left, Func<int[], int> right) = (Evaluator(leftTerm), Evaluator(rightTerm));
                return sign == '+' ? memory => left(memory) + right(memory) : memory => left(memory) - right(memory);
            default:
                int value = Constant(expression);
                return _ => value;
        }
    }

    private int Constant(Expression expression) => expression switch
    {
        Number(var value) => (int)value,
        Name(var name) => _constants.TryGetValue(name, out int value) ? value : throw Error($"'{name}' is not a known constant"),
        Binary('+', var left, var right) => Constant(left) + Constant(right),
        Binary('-', var left, var right) => Constant(left) - Constant(right),
        _ => throw Error("a constant is needed here"),
    };

    private int CellOf(string name) => _variables.TryGetValue(name, out int cell) ? cell : throw Error($"'{name}' is not a variable");

    private void Emit(Operation operation, Func<int[], int> operand, int cell = 0) =>
        _instructions.Add(new Instruction(operation, operand, cell));

    private SeqCException Error(string problem) => new($"line {_line}: {problem}.");
}
