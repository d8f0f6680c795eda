import "./executable.test";
import "./machine.test";
