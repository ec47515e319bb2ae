import { bit, bits, type RegisterTable } from '../../../engine';

// prettier-ignore
export const I2C_REGISTERS = {
  I2CMSA: {
    offset: 0x000, about: 'Master: whom to address',
    fields: { RS: bit(0, 'Direction', { values: { 0: 'send', 1: 'receive' } }), SA: bits(7, 1, 'Slave address') },
  },
  I2CMCS: {
    offset: 0x004, about: 'Master: status when read, a command when written',
    fields: {
      BUSY: bit(0, 'A command is being carried out'),
      ERROR: bit(1, 'The last transfer failed'),
      ADRACK: bit(2, 'The address was not acknowledged'),
      DATACK: bit(3, 'The data was not acknowledged'),
      ARBLST: bit(4, 'Another master won the bus'),
      IDLE: bit(5, 'The master has no transfer open'),
      BUSBSY: bit(6, 'The bus is between a START and a STOP'),
    },
    written: {
      fields: {
        RUN: bit(0, 'Send or receive a byte'),
        START: bit(1, 'Begin with a START and the address'),
        STOP: bit(2, 'End with a STOP'),
        ACK: bit(3, 'Acknowledge the received byte'),
      },
    },
  },
  I2CMDR: { offset: 0x008, readSensitive: true, about: 'Master: data', fields: { DATA: bits(7, 0, 'The byte to send, or received') } },
  I2CMTPR: { offset: 0x00c, reset: 1, about: 'Master: clock period', fields: { TPR: bits(6, 0, 'SCL takes 20 × (TPR + 1) system clocks') } },
  I2CMIMR: { offset: 0x010, about: 'Master: interrupt mask', fields: { IM: bit(0, '1 lets it interrupt') } },
  I2CMRIS: { offset: 0x014, access: 'ro', about: 'Master: raw interrupt status', fields: { RIS: bit(0, 'A command has ended') } },
  I2CMMIS: { offset: 0x018, access: 'ro', about: 'Master: masked interrupt status', fields: { MIS: bit(0, 'It is interrupting') } },
  I2CMICR: { offset: 0x01c, access: 'wo', about: 'Master: interrupt clear', fields: { IC: bit(0, '1 clears it') } },
  I2CMCR: {
    offset: 0x020, about: 'Configuration',
    fields: { LPBK: bit(0, 'Join master and slave inside the chip'), MFE: bit(4, 'Enable the master'), SFE: bit(5, 'Enable the slave') },
  },
  I2CSOAR: { offset: 0x800, about: 'Slave: own address', fields: { OAR: bits(6, 0, 'The address that it answers to') } },
  I2CSCSR: {
    offset: 0x804, about: 'Slave: status when read, control when written',
    fields: {
      RREQ: bit(0, 'A byte waits in I2CSDR'),
      TREQ: bit(1, 'The master waits for a byte'),
      FBR: bit(2, 'The waiting byte is the first after the address'),
    },
    written: { fields: { DA: bit(0, 'Answer to the own address') } },
  },
  I2CSDR: { offset: 0x808, readSensitive: true, about: 'Slave: data', fields: { DATA: bits(7, 0, 'The byte received, or to send') } },
  I2CSIMR: { offset: 0x80c, about: 'Slave: interrupt mask', fields: { DATAIM: bit(0, '1 lets it interrupt') } },
  I2CSRIS: { offset: 0x810, access: 'ro', about: 'Slave: raw interrupt status', fields: { DATARIS: bit(0, 'A byte came, or was asked for') } },
  I2CSMIS: { offset: 0x814, access: 'ro', about: 'Slave: masked interrupt status', fields: { DATAMIS: bit(0, 'It is interrupting') } },
  I2CSICR: { offset: 0x818, access: 'wo', about: 'Slave: interrupt clear', fields: { DATAIC: bit(0, '1 clears it') } },
} satisfies RegisterTable;
