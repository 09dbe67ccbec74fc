; The runtime of every compiled class. A class takes only the methods that it needs.

.field static output Ljava/io/FileOutputStream;
.field static outBuffer [B
.field static outCount I
.field static input Ljava/io/FileInputStream;
.field static inBuffer [B
.field static inCount I
.field static inPosition I
.field static linePage I

; Set when a parent process relays the streams. Each piece of output is then preceded by its length
; in two bytes, and a length of 0 asks for input.
.field static framed Z

; ---- Starting and ending

.method public static main([Ljava/lang/String;)V
    .limit stack 3
    .limit locals 1
    ldc "stagewise.framed"
    invokestatic java/lang/Boolean/getBoolean(Ljava/lang/String;)Z
    putstatic Main/framed Z
    new java/io/FileOutputStream
    dup
    getstatic java/io/FileDescriptor/out Ljava/io/FileDescriptor;
    invokespecial java/io/FileOutputStream/<init>(Ljava/io/FileDescriptor;)V
    putstatic Main/output Ljava/io/FileOutputStream;
    sipush 8192
    newarray byte
    putstatic Main/outBuffer [B
    new java/io/FileInputStream
    dup
    getstatic java/io/FileDescriptor/in Ljava/io/FileDescriptor;
    invokespecial java/io/FileInputStream/<init>(Ljava/io/FileDescriptor;)V
    putstatic Main/input Ljava/io/FileInputStream;
    sipush 8192
    newarray byte
    putstatic Main/inBuffer [B
    new Main
    dup
    invokespecial Main/<init>()V
    invokevirtual java/lang/Thread/start()V
    return
.end method

.method public <init>()V
    .limit stack 6
    .limit locals 1
    aload 0
    aconst_null
    aconst_null
    ldc "program"
    invokestatic Main/stackSize()I
    i2l
    invokespecial java/lang/Thread/<init>(Ljava/lang/ThreadGroup;Ljava/lang/Runnable;Ljava/lang/String;J)V
    aload 0
    aload 0
    invokevirtual java/lang/Thread/setUncaughtExceptionHandler(Ljava/lang/Thread$UncaughtExceptionHandler;)V
    return
.end method

.method public run()V
    .limit stack 1
    .limit locals 1
    invokestatic Main/main()V
    bipush 0
    invokestatic Main/exit(I)V
    return
.end method

.method public static exit(I)V
    .limit stack 2
    .limit locals 1
    invokestatic Main/drain()V
    iload 0
    invokestatic Main/halt(I)V
    return
.end method

.method public static halt(I)V
    .limit stack 3
    .limit locals 1
    invokestatic java/lang/Runtime/getRuntime()Ljava/lang/Runtime;
    iload 0
    sipush 255
    iand
    invokevirtual java/lang/Runtime/halt(I)V
    return
.end method

; ---- Traps

; A closed pipe ends the program quietly, with the code that SIGPIPE would give. Any other failure
; of input or output is reported, and has the code 74.
.method public uncaughtException(Ljava/lang/Thread;Ljava/lang/Throwable;)V
    .limit stack 3
    .limit locals 4
    aload 2
    instanceof java/io/IOException
    ifeq Report
    aload 2
    invokevirtual java/lang/Throwable/toString()Ljava/lang/String;
    ldc "Broken pipe"
    invokevirtual java/lang/String/endsWith(Ljava/lang/String;)Z
    ifeq Failed
    sipush 141
    invokestatic Main/halt(I)V
Failed:
    getstatic java/lang/System/err Ljava/io/PrintStream;
    aload 2
    invokevirtual java/io/PrintStream/println(Ljava/lang/Object;)V
    bipush 74
    invokestatic Main/halt(I)V
Report:
    invokestatic Main/drain()V
    getstatic java/lang/System/err Ljava/io/PrintStream;
    ldc "trap: "
    aload 2
    invokestatic Main/kind(Ljava/lang/Throwable;)Ljava/lang/String;
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    aload 2
    invokestatic Main/line(Ljava/lang/Throwable;)I
    istore 3
    iload 3
    ifeq Print
    ldc " at line "
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    iload 3
    invokestatic java/lang/Integer/toString(I)Ljava/lang/String;
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
Print:
    invokevirtual java/io/PrintStream/println(Ljava/lang/String;)V
    bipush 70
    invokestatic Main/halt(I)V
    return
.end method

; An exception that stands for no trap is a fault of the JVM or of the compiler.
.method public static kind(Ljava/lang/Throwable;)Ljava/lang/String;
    .limit stack 1
    .limit locals 1
    aload 0
    instanceof java/lang/ArithmeticException
    ifne Division
    aload 0
    instanceof java/lang/IndexOutOfBoundsException
    ifne Subscript
    aload 0
    instanceof java/lang/VirtualMachineError
    ifne Depth
    aload 0
    instanceof java/lang/IllegalStateException
    ifne Stated
    aload 0
    invokevirtual java/lang/Throwable/printStackTrace()V
    bipush 1
    invokestatic Main/halt(I)V
Stated:
    aload 0
    invokevirtual java/lang/Throwable/getMessage()Ljava/lang/String;
    areturn
Division:
    ldc "division by zero"
    areturn
Subscript:
    ldc "subscript out of range"
    areturn
Depth:
    ldc "calls nested too deep"
    areturn
.end method

; The line of the innermost frame that has one and is not in Java's library, or 0.
.method public static line(Ljava/lang/Throwable;)I
    .limit stack 3
    .limit locals 4
    aload 0
    invokevirtual java/lang/Throwable/getStackTrace()[Ljava/lang/StackTraceElement;
    astore 1
    bipush -1
    istore 2
Next:
    iinc 2 1
    iload 2
    aload 1
    arraylength
    if_icmplt Look
    bipush 0
    ireturn
Look:
    aload 1
    iload 2
    aaload
    dup
    invokevirtual java/lang/StackTraceElement/getLineNumber()I
    istore 3
    invokevirtual java/lang/StackTraceElement/getClassName()Ljava/lang/String;
    bipush 46
    invokevirtual java/lang/String/indexOf(I)I
    ifge Next
    iload 3
    ifle Next
    iload 3
    iload 3
    sipush 32767
    if_icmple Found
    getstatic Main/linePage I
    bipush 1
    isub
    bipush 15
    ishl
    iadd
Found:
    ireturn
.end method

.method public static trap(Ljava/lang/String;)Ljava/lang/Throwable;
    .limit stack 3
    .limit locals 1
    new java/lang/IllegalStateException
    dup
    aload 0
    invokespecial java/lang/IllegalStateException/<init>(Ljava/lang/String;)V
    areturn
.end method

; check(value, low, high, kind)
.method public static check(IIILjava/lang/String;)I
    .limit stack 2
    .limit locals 4
    iload 0
    iload 1
    if_icmplt Outside
    iload 0
    iload 2
    if_icmpgt Outside
    iload 0
    ireturn
Outside:
    aload 3
    invokestatic Main/trap(Ljava/lang/String;)Ljava/lang/Throwable;
    athrow
.end method

; ---- Output

; The buffer's first two bytes are kept for the length. One write sends all, since a stack that
; overflowed between two writes would leave half a frame.
.method public static flush()V
    .limit stack 5
    .limit locals 1
    getstatic Main/outBuffer [B
    bipush 0
    getstatic Main/outCount I
    bipush 8
    ishr
    bastore
    getstatic Main/outBuffer [B
    bipush 1
    getstatic Main/outCount I
    bastore
    getstatic Main/output Ljava/io/FileOutputStream;
    getstatic Main/outBuffer [B
    bipush 2
    getstatic Main/framed Z
    bipush 2
    imul
    istore 0
    iload 0
    isub
    getstatic Main/outCount I
    iload 0
    iadd
    invokevirtual java/io/FileOutputStream/write([BII)V
    bipush 0
    putstatic Main/outCount I
    return
.end method

; Flushes only if there is something to flush.
.method public static drain()V
    .limit stack 1
    .limit locals 0
    getstatic Main/outCount I
    ifeq Done
    invokestatic Main/flush()V
Done:
    return
.end method

.method public static printByte(I)V
    .limit stack 4
    .limit locals 1
    getstatic Main/outCount I
    sipush 8190
    if_icmplt Room
    invokestatic Main/flush()V
Room:
    getstatic Main/outBuffer [B
    getstatic Main/outCount I
    dup
    bipush 1
    iadd
    putstatic Main/outCount I
    bipush 2
    iadd
    iload 0
    bastore
    return
.end method

; Each character stands for one byte.
.method public static printText(Ljava/lang/String;)V
    .limit stack 2
    .limit locals 2
    bipush 0
    istore 1
    goto Test
Next:
    aload 0
    iload 1
    invokevirtual java/lang/String/charAt(I)C
    invokestatic Main/printByte(I)V
    iinc 1 1
Test:
    iload 1
    aload 0
    invokevirtual java/lang/String/length()I
    if_icmplt Next
    return
.end method

.method public static printNumber(I)V
    .limit stack 1
    .limit locals 1
    iload 0
    invokestatic java/lang/Integer/toString(I)Ljava/lang/String;
    invokestatic Main/printText(Ljava/lang/String;)V
    return
.end method

.method public static write(I)V
    .limit stack 1
    .limit locals 1
    iload 0
    invokestatic Main/printNumber(I)V
    bipush 10
    invokestatic Main/printByte(I)V
    return
.end method

; ---- Input

; The next byte, which stays unread, or -1. A prompt shows before the wait, and the empty flush
; after it is the request for input.
.method public static peek()I
    .limit stack 2
    .limit locals 0
    getstatic Main/inPosition I
    getstatic Main/inCount I
    if_icmpne Filled
    invokestatic Main/drain()V
    invokestatic Main/flush()V
    getstatic Main/input Ljava/io/FileInputStream;
    getstatic Main/inBuffer [B
    invokevirtual java/io/FileInputStream/read([B)I
    putstatic Main/inCount I
    bipush 0
    putstatic Main/inPosition I
Filled:
    getstatic Main/inCount I
    ifge Some
    bipush -1
    ireturn
Some:
    getstatic Main/inBuffer [B
    getstatic Main/inPosition I
    baload
    sipush 255
    iand
    ireturn
.end method

.method public static readByte()I
    .limit stack 3
    .limit locals 0
    invokestatic Main/peek()I
    dup
    iflt Done
    getstatic Main/inPosition I
    bipush 1
    iadd
    putstatic Main/inPosition I
Done:
    ireturn
.end method

; Locals: 0 is a byte, then a digit; 1 is the sign; 2 is the value.
.method public static readNumber()I
    .limit stack 4
    .limit locals 3
Blank:
    invokestatic Main/readByte()I
    istore 0
    ldc " \t\n\u000b\f\r"
    iload 0
    invokevirtual java/lang/String/indexOf(I)I
    ifge Blank
    bipush 1
    istore 1
    iload 0
    bipush 43
    if_icmpeq Signed
    iload 0
    bipush 45
    if_icmpne First
    bipush -1
    istore 1
Signed:
    invokestatic Main/readByte()I
    istore 0
First:
    iload 0
    bipush 48
    isub
    bipush 0
    bipush 9
    ldc "input is not a number"
    invokestatic Main/check(IIILjava/lang/String;)I
    istore 2
Digit:
    invokestatic Main/peek()I
    bipush 48
    isub
    istore 0
    iload 0
    iflt Done
    iload 0
    bipush 9
    if_icmpgt Done
    invokestatic Main/readByte()I
    pop
    iload 2
    bipush 10
    imul
    iload 0
    iadd
    istore 2
    goto Digit
Done:
    iload 2
    iload 1
    imul
    ireturn
.end method

; ---- Little-endian words in an array of bytes

.method public static loadWord([BI)I
    .limit stack 4
    .limit locals 3
    bipush 0
    bipush 3
    istore 2
Next:
    bipush 8
    ishl
    aload 0
    iload 1
    iload 2
    iadd
    baload
    sipush 255
    iand
    ior
    iinc 2 -1
    iload 2
    ifge Next
    ireturn
.end method

.method public static storeWord([BII)V
    .limit stack 3
    .limit locals 4
    bipush 0
    istore 3
Next:
    aload 0
    iload 1
    iload 3
    iadd
    iload 2
    bastore
    iload 2
    bipush 8
    ishr
    istore 2
    iinc 3 1
    iload 3
    bipush 4
    if_icmplt Next
    return
.end method
